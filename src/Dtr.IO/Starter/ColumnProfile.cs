using Dtr.Core;

namespace Dtr.IO;

/// <summary>What a column's values say of the part it could play in a model.</summary>
internal sealed class ColumnProfile
{
    private const int MostOptions = 6;
    private const int MostLevels = 10;

    public ColumnProfile(Column column, int position)
    {
        (Column, Position) = (column, position);
        IEnumerable<Cell> cells = Enumerable.Range(0, column.Length).Select(row => column[row]);
        List<Cell> values = [.. cells.Where(cell => !cell.IsMissing).Distinct().Take(MostLevels + 1)];
        values.Sort(LabelOrder.Compare);
        Values = values;
    }

    public Column Column { get; }

    public int Position { get; }

    public string Name => Column.Name;

    /// <summary>The different values in order, or just over <see cref="MostLevels"/> of them.</summary>
    public IReadOnlyList<Cell> Values { get; }

    public bool IsUsable =>
        Column.Fault is null
        && Values.Count > 1
        && !Identifiers.IsName(Name)
        && (Column.Kind != ColumnKind.Text || Values.Count <= MostLevels);

    public bool CouldBeTreatment => Values.Count <= MostOptions;

    public bool CouldBeOutcome => Column.Kind != ColumnKind.Text;

    public bool IsMeasurement => Column.Kind == ColumnKind.Number && Values.Count > 2;

    /// <summary>The name as a formula writes it.</summary>
    public string Code => Deparser.Name(Name);

    public bool Has(int row) => !Column[row].IsMissing;

    /// <summary>A value as an expression writes it.</summary>
    public string Literal(Cell value) =>
        value.Text is null ? value.Label(Column.Kind) : $"'{value.Text.Replace("\\", "\\\\").Replace("'", "\\'")}'";
}
