namespace Dtr.Core;

/// <summary>A history in which each column that a stage's rule reads has its typical value, for a plot to vary one of them.</summary>
internal sealed class TypicalPatient
{
    private readonly Table table;

    /// <param name="regime">The regime.</param>
    /// <param name="stage">The stage, counted from 1.</param>
    /// <param name="table">The data.</param>
    /// <param name="rows">The stage's patients.</param>
    public TypicalPatient(Regime regime, int stage, Table table, int[] rows)
    {
        (Regime, Decider, this.table, Rows) = (regime, regime.Deciders[stage - 1], table, rows);
        Columns = [.. Decider.Contrast!.Inputs.SelectMany(input => input.Tree.ColumnNames()).Distinct()];
        History = Layout.Blank();
        Columns.ForEach(column => History[Layout.Slot(column)] = Typical(column));
    }

    public Regime Regime { get; }

    public Decider Decider { get; }

    public int[] Rows { get; }

    public List<string> Columns { get; }

    public Cell[] History { get; }

    /// <summary>The ranges of those columns, the continuous ones first.</summary>
    public IEnumerable<ObservedRange> Varied =>
        Decider.Rule.Ranges.Where(range => Columns.Contains(range.Column)).OrderBy(range => range.Levels.Count > 0);

    private HistoryLayout Layout => Regime.Layout;

    /// <summary>The other columns' values in words, such as "site = north, age = 61".</summary>
    public string Held(string? except) =>
        string.Join(
            ", ",
            Columns.Where(column => column != except).Select(column => Describe(column, History[Layout.Slot(column)]))
        );

    public string Describe(string column, Cell value)
    {
        int slot = Layout.Slot(column);
        ColumnKind kind = Layout.Kind(slot);
        return $"{column} = {(kind == ColumnKind.Number ? TimeLabels.Rounded(value.Number, Layout.Time(slot)) : value.Label(kind))}";
    }

    public Cell[] With(string column, Cell value) =>
        [.. History.Select((own, slot) => slot == Layout.Slot(column) ? value : own)];

    /// <summary>The patients' values in a column, but for the missing ones.</summary>
    public List<Cell> Values(string name)
    {
        (Column column, ColumnKind kind) = (table.Find(name)!, Layout.Kind(Layout.Slot(name)));
        return [.. Rows.Select(row => column.ValueAs(kind, row)).Where(value => !value.IsMissing)];
    }

    /// <summary>The median of a column of numbers, and the commonest of other values.</summary>
    private Cell Typical(string name)
    {
        List<Cell> values = Values(name);
        return values.Count == 0 ? Cell.Missing
            : Layout.Kind(Layout.Slot(name)) == ColumnKind.Number
                ? values.Select(value => value.Number).Order().ElementAt(values.Count / 2)
            : values.CountBy(value => value).MaxBy(pair => pair.Value).Key;
    }
}
