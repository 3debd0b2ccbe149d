using Dtr.Core;

namespace Dtr.Reports;

/// <summary>How the columns of some data were read.</summary>
internal static class ColumnTables
{
    private const int Precision = 6;

    public static string Title(string dataName) => dataName.Length == 0 ? "The data" : $"The data in {dataName}";

    public static string Size(Table table) =>
        $"{Numerals.Count(table.RowCount, "row")} and {Numerals.Count(table.Columns.Count, "column")}.";

    public static Grid Of(IEnumerable<ColumnSummary> columns)
    {
        var grid = new Grid([
            GridColumn.Label("Column"),
            GridColumn.Label("Kind"),
            GridColumn.Number("Missing"),
            GridColumn.Label("Range or levels"),
            GridColumn.Label("Label"),
            GridColumn.Label("Suspect"),
        ]);
        foreach (ColumnSummary column in columns)
        {
            int warnings = column.Notes.Count(note => note.Level == NoteLevel.Warning);
            grid.Add(
                [
                    column.Column.Name,
                    column.KindName,
                    Digits.Whole(column.Missing),
                    Values(column),
                    column.Column.Label,
                    warnings == 0 ? "" : Numerals.Count(warnings, "warning"),
                ],
                warnings == 0 ? RowKind.Plain : RowKind.Marked
            );
        }

        return grid.WithoutEmptyColumns();
    }

    private static string Values(ColumnSummary column) =>
        column switch
        {
            { Levels.Count: > 0 } => string.Join(", ", column.Levels.Select(Level)),
            { Range: var (least, greatest) } => $"{Value(least, column.Time)} to {Value(greatest, column.Time)}",
            { LevelCount: > 0 and int count } => Numerals.Count(count, "different value"),
            _ => column.Missing == column.Column.Length ? "none" : "not read",
        };

    private static string Level(ColumnSummary.Level level) =>
        $"{level.Value}{(level.Label.Length > 0 ? " = " + level.Label : "")} ({Digits.Whole(level.Count)})";

    private static string Value(double value, TimeKind time) => TimeLabels.Rounded(value, time, Precision);
}
