namespace Dtr.Gpu;

/// <summary>A truth value in each lane.</summary>
internal readonly struct Mask(Node node)
{
    public Node Node { get; } = node;

    /// <summary>Whether this is known, while recording, to hold.</summary>
    public bool IsAlways => Node.IsConstant && Node.Immediate != 0;

    /// <summary>Whether this is known, while recording, not to hold.</summary>
    public bool IsNever => Node.IsConstant && Node.Immediate == 0;

    /// <summary>1 where the mask holds, and 0 elsewhere.</summary>
    public Real Indicator => Real.Select(this, 1, 0);

    public static implicit operator Mask(bool value) => new(Node.Constant(Kind.Mask, value ? 1 : 0));

    public static Mask operator &(Mask a, Mask b) =>
        a.IsNever || b.IsAlways || a.Node == b.Node ? a
        : b.IsNever || a.IsAlways ? b
        : Of(Op.And, a.Node, b.Node);

    public static Mask operator |(Mask a, Mask b) =>
        a.IsAlways || b.IsNever || a.Node == b.Node ? a
        : b.IsAlways || a.IsNever ? b
        : Of(Op.Or, a.Node, b.Node);

    public static Mask operator !(Mask a) =>
        a.Node.IsConstant ? a.IsNever
        : a.Node.Op == Op.Not ? new Mask(a.Node.Operands[0])
        : Of(Op.Not, a.Node);

    private static Mask Of(Op op, params Node[] operands) => new(Recorder.Pure(op, Kind.Mask, operands));
}
