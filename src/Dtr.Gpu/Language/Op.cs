namespace Dtr.Gpu;

/// <summary>The types of the kernel language.</summary>
internal enum Kind
{
    /// <summary>A statement, which has no value.</summary>
    None,

    /// <summary>A float64 in each lane.</summary>
    Real,

    /// <summary>A truth value in each lane.</summary>
    Mask,

    /// <summary>An unsigned 64-bit word in each lane.</summary>
    Bits,

    /// <summary>One 32-bit integer, the same in every lane.</summary>
    Integer,
}

/// <summary>The operations of the kernel language. Each is exactly rounded, so every back end gives the same bits.</summary>
internal enum Op
{
    /// <summary>The value whose bits are <see cref="Node.Immediate"/>; a mask is 0 or 1.</summary>
    Constant,

    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>a * b + c, rounded once.</summary>
    Fma,
    Negate,
    Abs,
    Sqrt,
    Floor,

    /// <summary>a &lt; b ? a : b, so b when either is NaN.</summary>
    Min,

    /// <summary>a &gt; b ? a : b, so b when either is NaN.</summary>
    Max,

    /// <summary>mask ? a : b.</summary>
    Select,

    // Comparisons are false when either side is NaN.
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,

    /// <summary>Whether a mask holds in any of the lanes that run together, as an IL truth value.</summary>
    Any,

    BitAnd,
    BitOr,
    BitXor,

    /// <summary>Addition that wraps around.</summary>
    BitAdd,

    /// <summary>A shift by <see cref="Node.Immediate"/> places.</summary>
    ShiftLeft,

    /// <summary>A shift by <see cref="Node.Immediate"/> places that brings in zeros.</summary>
    ShiftRight,

    /// <summary>The full product of the low 32 bits of each operand.</summary>
    MultiplyLow,
    AsBits,
    AsReal,

    IntegerDivide,
    IntegerMin,
    IntegerToReal,

    /// <summary>An integer that is not negative, as a word.</summary>
    IntegerToBits,

    /// <summary>shared[a], in every lane.</summary>
    SharedReal,

    /// <summary>(int)shared[a].</summary>
    SharedInteger,

    /// <summary>The lane's scratch[a].</summary>
    Load,

    /// <summary>scratch[a] = b.</summary>
    Store,

    /// <summary>scratch[a + (int)b] += c, where the real b differs from lane to lane.</summary>
    Tally,

    // The emitter lowers the rest itself; no instruction set sees them.
    IntegerAdd,
    IntegerSubtract,
    IntegerMultiply,
    Argument,
    Counter,
    Read,
    Write,
    For,
    While,
    When,
    Call,
}
