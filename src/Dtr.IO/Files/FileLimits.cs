using Dtr.Core;

namespace Dtr.IO;

/// <summary>Sizes well above real use, past which a file is refused at once.</summary>
internal static class FileLimits
{
    public const long Megabyte = 1 << 20;

    /// <summary>A data file, and what a compressed one unpacks to.</summary>
    public const long DataBytes = 2_000 * Megabyte;

    public const int Rows = 20_000_000;

    public const int Columns = 20_000;

    /// <summary>Rows times columns, each of which takes eight bytes.</summary>
    public const long Cells = 400_000_000;

    /// <summary>One row's characters. A quote that is never closed runs into this.</summary>
    public const int RowLength = 4_000_000;

    /// <summary>The parts of a workbook once unpacked.</summary>
    public const long WorkbookBytes = 2_000 * Megabyte;

    /// <summary>A Parquet file's description of its columns and row groups.</summary>
    public const long ParquetFooterBytes = 100 * Megabyte;

    public const int ParquetNesting = 100;

    public const long ModelBytes = 2 * Megabyte;

    public const int ModelNesting = 16;

    public const long RegimeBytes = 200 * Megabyte;

    public const int TreeDepth = 200;

    public static long MostRows(long columns) => Math.Min(Rows, Cells / Math.Max(columns, 1));

    /// <summary>Refuses a table that is too large, before any memory is set aside for it.</summary>
    public static void CheckShape(long rows, long columns)
    {
        if (columns > Columns)
        {
            throw ProblemException.Data($"there are more than {Numerals.Count(Columns, "column")}, the limit.");
        }

        if (rows > MostRows(columns))
        {
            throw ProblemException.Data(
                $"there are more than {Numerals.Count(MostRows(columns), "row")}, the limit for {Numerals.Count(columns, "column")}."
            );
        }
    }

    public static void CheckUnpacked(long bytes)
    {
        if (bytes > DataBytes)
        {
            throw ProblemException.Data($"the file unpacks to more than {DataBytes / Megabyte} MB, the limit.");
        }
    }
}
