using Dtr.Core;

namespace Dtr.IO;

/// <summary>Applies the user's codes for missing values to a table whose file stated each column's type.</summary>
internal static class TypedTable
{
    public static Table Settle(Table table, DataFileOptions options)
    {
        NamedColumns.Check(options, [.. table.Columns.Select(column => column.Name)]);
        return table with { Columns = [.. table.Columns.Select(column => Settle(column, options))] };
    }

    private static Column Settle(Column column, DataFileOptions options)
    {
        var missing = MissingTokens.For(column.Name, options, withUsual: false);
        column = column with { IsKeptAsTyped = options.KeepsAsText(column.Name) };
        if (missing.IsEmpty)
        {
            return column;
        }

        bool IsMissing(Cell cell) =>
            cell.Text is { } text
                ? missing.Contains(text, amongLabels: true)
                : column.Kind == ColumnKind.Number && missing.IsCode(cell.Number);

        return column.Take([.. Enumerable.Range(0, column.Length).Select(row => IsMissing(column[row]) ? Column.NoRow : row)]);
    }
}
