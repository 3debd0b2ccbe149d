namespace Dtr.Reports;

/// <summary>A table's text, which the terminal and the HTML report each lay out and make safe in their own way.</summary>
internal sealed class Grid(IEnumerable<GridColumn> columns)
{
    public IReadOnlyList<GridColumn> Columns { get; } = [.. columns];

    public List<GridRow> Rows { get; private init; } = [];

    public bool HasGroups => Columns.Any(column => column.Group.Length > 0);

    public void Add(IEnumerable<string> cells, RowKind kind = RowKind.Plain) => Rows.Add(new GridRow([.. cells], kind));

    public void AddSection(string title) => Rows.Add(new GridRow([title], RowKind.Section));

    public IEnumerable<string> CellsOf(int column) =>
        Rows.Where(row => row.Kind != RowKind.Section).Select(row => row.Cells[column]);

    public Grid WithoutEmptyColumns() =>
        Keep([.. Enumerable.Range(0, Columns.Count).Where(column => CellsOf(column).Any(cell => cell.Length > 0))]);

    public Grid Keep(IReadOnlyList<int> kept) =>
        new(kept.Select(column => Columns[column]))
        {
            Rows =
            [
                .. Rows.Select(row =>
                    row.Kind == RowKind.Section ? row : row with { Cells = [.. kept.Select(column => row.Cells[column])] }
                ),
            ],
        };

    /// <summary>The runs of neighbouring columns that have one group.</summary>
    public List<ColumnRun> Groups() => Runs((before, column) => column.Group == before.Group);

    /// <summary>The runs of columns that stand under one title: a figure and its Monte Carlo standard error.</summary>
    public List<ColumnRun> Titles() => Runs((_, column) => column.Kind == CellKind.Mcse);

    /// <summary>How much of a number follows its whole part, which is what lines a column up on the decimal point.</summary>
    public static int TailLength(string number)
    {
        int end = number.AsSpan().IndexOfAny('.', 'e', '%');
        return end < 0 ? 0 : number.Length - end;
    }

    private List<ColumnRun> Runs(Func<GridColumn, GridColumn, bool> continues)
    {
        List<ColumnRun> runs = [];
        for (int column = 0; column < Columns.Count; column++)
        {
            if (column > 0 && continues(Columns[column - 1], Columns[column]))
            {
                runs[^1] = runs[^1] with { Count = runs[^1].Count + 1 };
            }
            else
            {
                runs.Add(new ColumnRun(column, 1));
            }
        }

        return runs;
    }
}

/// <summary>A column. Neighbours with one <paramref name="Group"/> stand under a common heading.</summary>
internal sealed record GridColumn(string Title, CellKind Kind, string Group = "")
{
    public static GridColumn Label(string title) => new(title, CellKind.Label);

    public static GridColumn Number(string title, string group = "") => new(title, CellKind.Number, group);

    public static GridColumn Range(string title, string group = "") => new(title, CellKind.Range, group);

    /// <summary>The two columns that <see cref="Digits.WithMcse"/> fills.</summary>
    public static GridColumn[] Simulated(string title, string group = "") =>
        [Number(title, group), new("", CellKind.Mcse, group)];
}

internal sealed record GridRow(string[] Cells, RowKind Kind);

internal sealed record ColumnRun(int First, int Count)
{
    public IEnumerable<int> Columns => Enumerable.Range(First, Count);
}

internal enum CellKind
{
    /// <summary>Words, which may wrap.</summary>
    Label,

    /// <summary>A number that names its row, such as a swept value. It is repeated when a wide table is split.</summary>
    Key,

    Number,

    /// <summary>An interval, or a count with its share.</summary>
    Range,

    /// <summary>The Monte Carlo standard error of the column before.</summary>
    Mcse,
}

internal enum RowKind
{
    Plain,

    /// <summary>A heading across the table.</summary>
    Section,

    /// <summary>A row to draw the eye to. Its cells say why, so that nothing rests on colour.</summary>
    Marked,
}
