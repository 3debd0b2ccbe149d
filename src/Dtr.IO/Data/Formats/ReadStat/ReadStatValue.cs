using System.Runtime.InteropServices;

namespace Dtr.IO;

/// <summary>readstat_type_t.</summary>
internal enum ReadStatType
{
    String,
    Int8,
    Int16,
    Int32,
    Float,
    Double,
}

/// <summary>
/// readstat_value_t. On Windows its flags start a word of their own, past this struct's end, and it is always passed by pointer;
/// so it is read only through the pointer.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct ReadStatValue
{
    private const int SystemOrTaggedMissing = 0b11;

    private readonly long payload;
    private readonly ReadStatType type;
    private readonly byte tag;
    private readonly byte flags;

    public bool IsText => type == ReadStatType.String;

    /// <summary>The letter of a missing value such as Stata's .a; otherwise 0.</summary>
    public char Tag => (char)tag;

    public ReadOnlySpan<byte> Bytes => MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)payload);

    public double Number =>
        type switch
        {
            ReadStatType.Double => BitConverter.Int64BitsToDouble(payload),
            ReadStatType.Float => SinglePrecision.Widen(BitConverter.Int32BitsToSingle((int)payload)),
            ReadStatType.Int32 => (int)payload,
            ReadStatType.Int16 => (short)payload,
            ReadStatType.Int8 => (sbyte)payload,
            _ => double.NaN,
        };

    public static bool IsMissing(ReadStatValue* value) =>
        ((OperatingSystem.IsWindows() ? *(byte*)(value + 1) : value->flags) & SystemOrTaggedMissing) != 0;

    /// <summary>Whether the value is among the codes, or in the range, that SPSS's variable declares to be missing.</summary>
    public static bool IsUserMissing(ReadStatValue* value, nint variable) =>
        OperatingSystem.IsWindows()
            ? ReadStatApi.readstat_value_is_defined_missing(value, variable) != 0
            : ReadStatApi.readstat_value_is_defined_missing(*value, variable) != 0;
}
