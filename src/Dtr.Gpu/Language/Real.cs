namespace Dtr.Gpu;

/// <summary>A float64 in each lane. Operators round as C#'s do and are never fused; <see cref="Fma"/> asks for that.</summary>
internal readonly struct Real(Node node)
{
    public Node Node { get; } = node;

    public bool IsConstant => Node.IsConstant;

    public Bits Bits => IsConstant ? (ulong)Node.Immediate : new Bits(Recorder.Pure(Op.AsBits, Kind.Bits, [Node]));

    public Mask IsNaN => !EqualTo(this);

    public Mask IsFinite => Abs(this) < double.PositiveInfinity;

    private double Value => Node.RealValue;

    public static implicit operator Real(double value) => new(Node.Constant(Kind.Real, BitConverter.DoubleToInt64Bits(value)));

    public static Real operator +(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? a.Value + b.Value
        : a.Is(0) ? b
        : b.Is(0) ? a
        : Commuting(Op.Add, a, b);

    public static Real operator -(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? a.Value - b.Value
        : b.Is(0) ? a
        : Of(Op.Subtract, a.Node, b.Node);

    public static Real operator *(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? a.Value * b.Value
        : a.Is(1) ? b
        : b.Is(1) ? a
        : Commuting(Op.Multiply, a, b);

    public static Real operator /(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? a.Value / b.Value
        : b.Is(1) ? a
        : Of(Op.Divide, a.Node, b.Node);

    public static Real operator -(Real a) =>
        a.IsConstant ? -a.Value
        : a.Node.Op == Op.Negate ? new Real(a.Node.Operands[0])
        : Of(Op.Negate, a.Node);

    public static Mask operator <(Real a, Real b) => a.IsConstant && b.IsConstant ? a.Value < b.Value : Compare(Op.Less, a, b);

    public static Mask operator <=(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? a.Value <= b.Value : Compare(Op.LessOrEqual, a, b);

    public static Mask operator >(Real a, Real b) => b < a;

    public static Mask operator >=(Real a, Real b) => b <= a;

    /// <summary>a * b + c, rounded once. A factor that is the constant 0 drops the product, whatever the other holds.</summary>
    public static Real Fma(Real a, Real b, Real c)
    {
        if (a.Is(0) || b.Is(0))
        {
            return c;
        }

        if (a.IsConstant && b.IsConstant && c.IsConstant)
        {
            return Math.FusedMultiplyAdd(a.Value, b.Value, c.Value);
        }

        return a.Is(1) || b.Is(1) || c.Is(0) ? (a * b) + c : Of(Op.Fma, a.Node, b.Node, c.Node);
    }

    public static Real Abs(Real a) => a.IsConstant ? Math.Abs(a.Value) : Of(Op.Abs, a.Node);

    public static Real Sqrt(Real a) => a.IsConstant ? Math.Sqrt(a.Value) : Of(Op.Sqrt, a.Node);

    public static Real Floor(Real a) => a.IsConstant ? Math.Floor(a.Value) : Of(Op.Floor, a.Node);

    /// <summary>The smaller; <paramref name="b"/> when either is NaN.</summary>
    public static Real Min(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? (a.Value < b.Value ? a : b) : Of(Op.Min, a.Node, b.Node);

    /// <summary>The larger; <paramref name="b"/> when either is NaN.</summary>
    public static Real Max(Real a, Real b) =>
        a.IsConstant && b.IsConstant ? (a.Value > b.Value ? a : b) : Of(Op.Max, a.Node, b.Node);

    public static Real Select(Mask condition, Real whenTrue, Real whenFalse)
    {
        if (condition.IsAlways || whenTrue.Node == whenFalse.Node || (whenTrue.IsConstant && whenFalse.Is(whenTrue.Value)))
        {
            return whenTrue;
        }

        if (condition.Node.Op == Op.Not)
        {
            return Select(!condition, whenFalse, whenTrue);
        }

        return condition.IsNever ? whenFalse : Of(Op.Select, condition.Node, whenTrue.Node, whenFalse.Node);
    }

    /// <summary>Whether this is known, while recording, to be <paramref name="value"/>.</summary>
    public bool Is(double value) => IsConstant && Value == value;

    public Mask EqualTo(Real other)
    {
        if (IsConstant && other.IsConstant)
        {
            return Value == other.Value;
        }

        // A choice between constants, such as an indicator, is compared by its condition.
        if (other.IsConstant && Node.Op == Op.Select && Node.Operands[1].IsConstant && Node.Operands[2].IsConstant)
        {
            var condition = new Mask(Node.Operands[0]);
            return (condition & (Node.Operands[1].RealValue == other.Value))
                | (!condition & (Node.Operands[2].RealValue == other.Value));
        }

        return Compare(Op.Equal, this, other);
    }

    private static Real Of(Op op, params Node[] operands) => new(Recorder.Pure(op, Kind.Real, operands));

    private static Real Commuting(Op op, Real a, Real b) =>
        a.Node.Order >= b.Node.Order ? Of(op, a.Node, b.Node) : Of(op, b.Node, a.Node);

    private static Mask Compare(Op op, Real a, Real b) => new(Recorder.Pure(op, Kind.Mask, [a.Node, b.Node]));
}
