using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads patient data.</summary>
internal static class DataFile
{
    public static Table Read(string path, DataFileOptions? options = null) =>
        InputFile.Read(path, ProblemKind.Data, stream => Read(stream, path, options));

    public static Table Read(Stream stream, string name, DataFileOptions? options = null)
    {
        string[][] rows = [.. InputFile.ReadText(stream, name, ProblemKind.Data)
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(options?.Separator.Or(',') ?? ',').Select(cell => cell.Trim('"', ' ')).ToArray())];
        return Table.Create(rows[0].Select((column, index) => ColumnOf(column, [.. rows.Skip(1).Select(row => row[index])]))).Unwrap();
    }

    private static Column ColumnOf(string name, string[] cells)
    {
        if (cells.All(cell => cell is "TRUE" or "FALSE"))
        {
            return Column.OfLogicals(name, cells.Select(cell => cell == "TRUE"));
        }

        return cells.All(cell => cell is "" or "NA" || Numerals.TryParse(cell, out _))
            ? Column.OfNumbers(name, cells.Select(cell => Numerals.TryParse(cell, out double number) ? number : double.NaN))
            : Column.OfTexts(name, cells.Select(cell => cell == "NA" ? "" : cell));
    }
}
