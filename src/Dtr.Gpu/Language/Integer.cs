namespace Dtr.Gpu;

/// <summary>A 32-bit integer that is the same in every lane: a size, a counter or a position.</summary>
internal readonly struct Integer(Node node)
{
    public Node Node { get; } = node;

    public Real Real => IsConstant ? Value : new Real(Recorder.Pure(Op.IntegerToReal, Kind.Real, [Node]));

    public Bits Bits => IsConstant ? (ulong)Value : new Bits(Recorder.Pure(Op.IntegerToBits, Kind.Bits, [Node]));

    private bool IsConstant => Node.IsConstant;

    private int Value => (int)Node.Immediate;

    // A sum keeps its constant outermost, where it becomes part of an address.
    private int Offset =>
        IsConstant ? Value
        : HasOffset ? (int)Node.Operands[1].Immediate
        : 0;

    private Integer Varying =>
        IsConstant ? 0
        : HasOffset ? new Integer(Node.Operands[0])
        : this;

    private bool HasOffset => Node.Op == Op.IntegerAdd && Node.Operands[1].IsConstant;

    public static implicit operator Integer(int value) => new(Node.Constant(Kind.Integer, value));

    public static Integer operator +(Integer a, Integer b)
    {
        (Integer left, Integer right, int offset) = (a.Varying, b.Varying, checked(a.Offset + b.Offset));
        Integer sum =
            left.IsConstant ? right
            : right.IsConstant ? left
            : Of(Op.IntegerAdd, left, right);
        return sum.IsConstant ? offset
            : offset == 0 ? sum
            : Of(Op.IntegerAdd, sum, offset);
    }

    public static Integer operator -(Integer a, Integer b) => b.IsConstant ? a + -b.Value : Of(Op.IntegerSubtract, a, b);

    public static Integer operator *(Integer a, Integer b)
    {
        if (!b.IsConstant)
        {
            return a.IsConstant ? b * a : Of(Op.IntegerMultiply, a, b);
        }

        Integer varying =
            a.IsConstant || b.Value == 0 ? 0
            : b.Value == 1 ? a.Varying
            : Of(Op.IntegerMultiply, a.Varying, b);
        return varying + checked(a.Offset * b.Value);
    }

    /// <summary>Division that rounds toward zero.</summary>
    public static Integer operator /(Integer a, int divisor) =>
        a.IsConstant ? a.Value / divisor : Of(Op.IntegerDivide, a, divisor);

    public static Integer Min(Integer a, Integer b) =>
        a.IsConstant && b.IsConstant ? Math.Min(a.Value, b.Value) : Of(Op.IntegerMin, a, b);

    private static Integer Of(Op op, Integer a, Integer b) => new(Recorder.Pure(op, Kind.Integer, [a.Node, b.Node]));
}
