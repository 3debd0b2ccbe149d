namespace Dtr.IO;

/// <summary>Sizes well above real use, past which a file is refused at once.</summary>
internal static class FileLimits
{
    public const long Megabyte = 1 << 20;

    public const long DataBytes = 2_000 * Megabyte;

    public const int Rows = 20_000_000;

    public const int Columns = 20_000;

    /// <summary>Rows times columns, each of which takes eight bytes.</summary>
    public const long Cells = 400_000_000;

    /// <summary>One row's characters. A quote that is never closed runs into this.</summary>
    public const int RowLength = 4_000_000;

    /// <summary>The parts of a workbook once unpacked.</summary>
    public const long WorkbookBytes = 2_000 * Megabyte;

    public const long ModelBytes = 2 * Megabyte;

    public const int ModelNesting = 16;

    public const long RegimeBytes = 200 * Megabyte;

    public const int TreeDepth = 200;
}
