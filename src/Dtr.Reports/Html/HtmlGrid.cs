namespace Dtr.Reports;

/// <summary>Lays a table out in HTML.</summary>
internal static class HtmlGrid
{
    /// <summary>The style sheet has a class for each amount of padding up to this.</summary>
    private const int MostPadding = 8;

    public static Markup Of(Grid grid)
    {
        Markup table = Markup.Of($"<table><thead>");
        if (grid.HasGroups)
        {
            table.Add($"<tr>");
            foreach (ColumnRun run in grid.Groups())
            {
                string group = grid.Columns[run.First].Group;
                string style = (group.Length > 0 ? "group" : "label") + Start(grid, run.First);
                table.Add($"<th colspan=\"{run.Count}\" class=\"{style}\"><span>{group}</span></th>");
            }

            table.Add($"</tr>");
        }

        table.Add($"<tr>");
        foreach (ColumnRun run in grid.Titles())
        {
            GridColumn column = grid.Columns[run.First];
            string style =
                column.Kind == CellKind.Label ? "label"
                : run.Count > 1 ? "pair"
                : "number";
            table.Add($"<th scope=\"col\" colspan=\"{run.Count}\" class=\"{style}{Start(grid, run.First)}\">{column.Title}</th>");
        }

        table.Add($"</tr></thead><tbody>\n");
        int[] tails =
        [
            .. grid.Columns.Select((_, column) => grid.CellsOf(column).Select(Grid.TailLength).DefaultIfEmpty().Max()),
        ];
        grid.Rows.ForEach(row => AddRow(table, grid, row, tails));
        return table.Add($"</tbody></table>");
    }

    private static void AddRow(Markup table, Grid grid, GridRow row, int[] tails)
    {
        if (row.Kind == RowKind.Section)
        {
            table.Add($"<tr class=\"section\"><th colspan=\"{grid.Columns.Count}\">{row.Cells[0]}</th></tr>\n");
            return;
        }

        table.AddConstant(row.Kind == RowKind.Marked ? "<tr class=\"marked\">" : "<tr>");
        foreach ((int column, string cell) in row.Cells.Index())
        {
            string style = grid.Columns[column].Kind switch
            {
                CellKind.Label => "label",
                CellKind.Mcse => "mcse",
                CellKind.Range => "",
                _ => Padding(tails[column], Grid.TailLength(cell)),
            };
            style = (style + Start(grid, column)).Trim();
            table.Add($"<td{(style.Length > 0 ? Markup.Of($" class=\"{style}\"") : null)}>{cell}</td>");
        }

        table.Add($"</tr>\n");
    }

    /// <summary>Sets a group of columns apart from the one before.</summary>
    private static string Start(Grid grid, int column) =>
        column > 0 && grid.Columns[column - 1].Group is { Length: > 0 } before && before != grid.Columns[column].Group
            ? " first"
            : "";

    /// <summary>Stands in for the digits that a number lacks, and for the point, so that a column lines up on it.</summary>
    private static string Padding(int longest, int tail)
    {
        int digits = Math.Min(longest - Math.Max(tail, 1), MostPadding);
        return digits <= 0 ? "" : FormattableString.Invariant($"p{digits}{(tail == 0 ? " whole" : "")}");
    }
}
