using Dtr.Core;
using MathNet.Numerics.Statistics;

namespace Dtr.IO;

/// <summary>What a column's values say of the part it could play in a model.</summary>
internal sealed class ColumnProfile
{
    private const int MostOptions = 6;
    private const int MostLevels = 10;

    /// <summary>In a shorter column, values may all differ by accident.</summary>
    private const int FewestToTell = 30;

    private static readonly string[] Affirmatives =
    [
        "yes",
        "y",
        "success",
        "responder",
        "remission",
        "improved",
        "alive",
        "cured",
    ];

    public ColumnProfile(Column column, int position)
    {
        (Column, Position) = (column, position);
        IEnumerable<Cell> cells = Enumerable.Range(0, column.Length).Select(row => column[row]);
        List<Cell> values = [.. cells.Where(cell => !cell.IsMissing).Distinct().Take(MostLevels + 1)];
        values.Sort(LabelOrder.Compare);
        Values = values;
        IsSamplingWeight = SamplingGuess.IsWeight(column);
        IsCategorical =
            column.Kind == ColumnKind.Text
                ? column.Times is null && (HasFewValues || column.KindInFormula() == ColumnKind.Text)
                : values.Count > 2 && (NameClues.IsCategory(Name) || Identifiers.IsName(Name)) && IsWhole;
    }

    public Column Column { get; }

    public int Position { get; }

    public string Name => Column.Name;

    /// <summary>The different values in order, or just over <see cref="MostLevels"/> of them.</summary>
    public IReadOnlyList<Cell> Values { get; }

    public bool IsUsable =>
        Column is { Fault: null, Times: null }
        && Values.Count > 1
        && !(Identifiers.IsName(Name) && Values.Count > MostOptions)
        && (Column.Kind != ColumnKind.Text || Values.Count <= MostLevels)
        && !IsSamplingWeight
        && !NumbersTheRows;

    /// <summary>Whether it could be no treatment or outcome, and yet a confounder: a date, say, or a long list of hospitals.</summary>
    public bool IsAwkward =>
        !IsUsable
        && Column is { Fault: null, Times: null or { Fault: null } }
        && Values.Count > 1
        && !Identifiers.IsPatientName(Name)
        && !NumbersTheRows
        && !(Column.Times is not null && NameClues.IsClosing(Name));

    public bool IsSamplingWeight { get; }

    /// <summary>Labels, or whole numbers under a name such as site.</summary>
    public bool IsCategorical { get; }

    public bool HasFewValues => Values.Count <= MostLevels;

    public bool IsWhole => Column.Kind == ColumnKind.Number && Present.All(double.IsInteger);

    public bool CouldBeTreatment => Values.Count <= MostOptions;

    /// <summary>Whether it could be a treatment, and its name gives it no other part.</summary>
    public bool MayBeDecision =>
        CouldBeTreatment
        && !NameClues.IsBaseline(Name)
        && !NameClues.IsInterim(Name)
        && !NameClues.IsOutcome(Name)
        && !NameClues.IsCategory(Name)
        && !new SurvivalName(Name).MayBeEvent;

    /// <summary>Whether, as a treatment, it has too many different numbers for each to be an option.</summary>
    public bool IsDose =>
        Values.Count > (NameClues.SaysDose(Name) ? MostOptions : DoseCells.MostOptions)
        && Column is { Fault: null, Times: null }
        && Column.KindInFormula() == ColumnKind.Number
        && Column.ValueLabels.Count <= MostOptions;

    /// <summary>Numbers, or two labels of which one plainly means that the event happened.</summary>
    public bool CouldBeOutcome => Column.Kind != ColumnKind.Text || Event is not null;

    /// <summary>Of two labels, the one that means yes; otherwise null.</summary>
    public Cell? Event =>
        Values.Count == 2
        && Values.Where(value => Affirmatives.Contains(value.Text, StringComparer.OrdinalIgnoreCase)).ToList() is [var only]
            ? only
            : null;

    /// <summary>What the column looks like that an outcome is not; null if nothing.</summary>
    public string? Disguise =>
        NameClues.IsDate(Name) || (IsMeasurement && Present.All(IsCalendarDate)) ? "a date"
        : NameClues.IsBaseline(Name) ? "a baseline measure"
        : NameClues.IsRecordOfOutcome(Name) ? "a record of how the outcome was taken"
        : IsSerial ? "an identifier"
        : null;

    public bool IsMeasurement => Column.Kind == ColumnKind.Number && Values.Count > 2;

    /// <summary>The name as a formula writes it.</summary>
    public string Code => Deparser.Name(Name);

    private IEnumerable<double> Present => Column.Numbers.Where(value => !double.IsNaN(value));

    private bool IsDistinctAndWhole =>
        Column.Numbers.Length >= FewestToTell
        && Column.Numbers.All(double.IsInteger)
        && Column.Numbers.All(new HashSet<double>().Add);

    /// <summary>Whole numbers, all different and with hardly a gap.</summary>
    private bool NumbersTheRows => IsDistinctAndWhole && Present.Max() - Present.Min() < 1.5 * Column.Length;

    /// <summary>Whole numbers, all different, that rise down the file or are all long.</summary>
    private bool IsSerial => IsDistinctAndWhole && (Present.SequenceEqual(Present.Order()) || Present.Min() >= 1e4);

    public bool Has(int row) => !Column[row].IsMissing;

    /// <summary>Whether it varies among some patients, and has no level so rare that its coefficient would mislead.</summary>
    public bool IsEstimable(int[] rows)
    {
        const int Rarest = 5;
        return (Column.Kind == ColumnKind.Number && rows.Where(Has).Select(Column.NumberAt).Distinct().Skip(2).Any())
            || (Counts(rows) is { Count: > 1 } counts && counts.Min() >= Rarest);
    }

    /// <summary>The largest size of a correlation with another column among some patients, each label taken as an indicator.</summary>
    public double Association(ColumnProfile other, int[] rows)
    {
        int[] both = Array.FindAll(rows, row => Has(row) && other.Has(row));
        IEnumerable<double> correlations =
            from own in Indicators(both)
            from theirs in other.Indicators(both)
            select Math.Abs(Correlation.Pearson(own, theirs));
        return correlations.Where(double.IsFinite).DefaultIfEmpty().Max();
    }

    /// <summary>A whole number such as 20240131.</summary>
    private static bool IsCalendarDate(double value) =>
        double.IsInteger(value)
        && value is > 19_000_000 and < 21_000_000
        && value % 100 is >= 1 and <= 31
        && (int)value / 100 % 100 is >= 1 and <= 12;

    private List<int> Counts(int[] rows) => [.. rows.Where(Has).CountBy(row => Column[row]).Select(level => level.Value)];

    private IEnumerable<double[]> Indicators(int[] rows) =>
        IsCategorical || Values.Count <= MostOptions
            ? Values.Select(level => Array.ConvertAll(rows, row => Column[row] == level ? 1.0 : 0.0))
            : [Array.ConvertAll(rows, Column.NumberAt)];
}
