using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads the formats that state each column's type, and applies the user's options to them.</summary>
internal static class TypedFile
{
    public static Table Read(Stream stream, DataFormat format, DataFileOptions options)
    {
        RefuseTextOptions(format, options);
        Table table = format switch
        {
            DataFormat.Parquet => ParquetFile.Read(stream, options),
            DataFormat.Frame => FrameFile.Read(stream),
            _ => StatFile.Read(stream, format, options),
        };
        if (table.RowCount == 0 || table.Columns.Count == 0)
        {
            throw ProblemException.Data($"the {format.Noun()} has no rows of data.");
        }

        NamedColumns.Check(options, [.. table.Columns.Select(column => column.Name)]);
        return table with { Columns = [.. table.Columns.Select(column => ApplyOptions(column, options))] };
    }

    /// <summary>A name or a text cell as it would be read from a text file; null if it is blank.</summary>
    public static string? Label(ReadOnlySpan<char> text) =>
        CellText.Trim(text) is { IsEmpty: false } trimmed ? CellText.Label(trimmed) : null;

    public static string ColumnName(string name, int index) => Label(name) ?? $"column_{index + 1}";

    /// <summary>A column that is refused only if a model uses it.</summary>
    public static Column Unreadable(string name, int rows, string reason) =>
        new(name, ColumnKind.Number, Vectors.Filled(rows, double.NaN)) { Fault = Column.FaultIn(name, reason) };

    private static void RefuseTextOptions(DataFormat format, DataFileOptions options)
    {
        string? flag =
            options.Separator.HasValue ? "--separator"
            : options.DecimalMark.HasValue ? "--decimal"
            : options.Sheet.HasValue ? "--sheet"
            : options.HeaderLine.HasValue ? "--header-line"
            : options.Encoding.HasValue && format is DataFormat.Parquet or DataFormat.Frame ? "--encoding"
            : null;
        if (flag is not null)
        {
            throw ProblemException.Usage(
                $"{flag} does not apply to this {format.Noun()}, which describes itself. Leave the flag out."
            );
        }
    }

    private static Column ApplyOptions(Column column, DataFileOptions options)
    {
        var missing = MissingTokens.For(column.Name, options, withUsual: false);
        Column kept = missing.IsEmpty
            ? column
            : column.Take([.. Enumerable.Range(0, column.Length).Select(row => IsMissing(column[row]) ? Column.NoRow : row)]);
        return options.KeepsAsText(column.Name) ? AsText(kept) : kept;

        bool IsMissing(Cell cell) =>
            cell.Text is { } text
                ? missing.Contains(text, amongLabels: true)
                : column.Kind == ColumnKind.Number && missing.IsCode(cell.Number);
    }

    private static Column AsText(Column column)
    {
        string?[] texts =
        [
            .. Enumerable.Range(0, column.Length).Select(row => column[row].IsMissing ? null : column.TextAt(row)),
        ];
        return new Column(column.Name, texts)
        {
            IsKeptAsTyped = true,
            Levels = column.Levels,
            Label = column.Label,
            ValueLabels = [.. column.ValueLabels.Select(entry => entry with { Code = Cell.Of(entry.Code.Label(column.Kind)) })],
            Fault = column.Fault,
            Notes = column.Notes,
        };
    }
}
