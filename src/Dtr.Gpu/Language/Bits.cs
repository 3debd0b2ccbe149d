namespace Dtr.Gpu;

/// <summary>An unsigned 64-bit word in each lane.</summary>
internal readonly struct Bits(Node node)
{
    public Node Node { get; } = node;

    /// <summary>The real with these bits.</summary>
    public Real Real => IsConstant ? Node.RealValue : new Real(Recorder.Pure(Op.AsReal, Kind.Real, [Node]));

    private bool IsConstant => Node.IsConstant;

    private bool IsZero => IsConstant && Value == 0;

    private ulong Value => (ulong)Node.Immediate;

    public static implicit operator Bits(ulong value) => new(Node.Constant(Kind.Bits, (long)value));

    public static Bits operator &(Bits a, Bits b) => a.IsConstant && b.IsConstant ? a.Value & b.Value : Of(Op.BitAnd, a, b);

    public static Bits operator |(Bits a, Bits b) => a.IsConstant && b.IsConstant ? a.Value | b.Value : Of(Op.BitOr, a, b);

    public static Bits operator ^(Bits a, Bits b) =>
        a.IsConstant && b.IsConstant ? a.Value ^ b.Value
        : a.IsZero ? b
        : b.IsZero ? a
        : Of(Op.BitXor, a, b);

    public static Bits operator +(Bits a, Bits b) =>
        a.IsConstant && b.IsConstant ? a.Value + b.Value
        : b.IsZero ? a
        : Of(Op.BitAdd, a, b);

    public static Bits operator <<(Bits a, int places) =>
        a.IsConstant ? a.Value << places : new Bits(Recorder.Pure(Op.ShiftLeft, Kind.Bits, [a.Node], places));

    public static Bits operator >>(Bits a, int places) =>
        a.IsConstant ? a.Value >> places : new Bits(Recorder.Pure(Op.ShiftRight, Kind.Bits, [a.Node], places));

    /// <summary>The full product of the low 32 bits of each.</summary>
    public static Bits MultiplyLow(Bits a, Bits b) =>
        a.IsConstant && b.IsConstant ? (ulong)(uint)a.Value * (uint)b.Value : Of(Op.MultiplyLow, a, b);

    /// <summary>A word whose low 32 bits are <paramref name="whole"/>, a whole number below 2^32. Its high bits are not zero.</summary>
    public static Bits LowWord(Real whole) => (whole + (1L << 52)).Bits;

    private static Bits Of(Op op, Bits a, Bits b) => new(Recorder.Pure(op, Kind.Bits, [a.Node, b.Node]));
}
