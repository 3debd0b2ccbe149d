namespace Dtr.Core;

/// <summary>How many of a stage's patients received each option, in bins of one linear combination of the covariates.</summary>
/// <param name="Among">The levels that these patients share.</param>
/// <param name="Along">The linear combination. When it is empty there is one bin.</param>
/// <param name="Start">Where the first bin starts.</param>
/// <param name="Width">The width of a bin.</param>
/// <param name="Counts">For each arm, its count in each bin; none for an arm that is not counted.</param>
internal sealed record SupportTally(
    ValueList<SupportTerm> Among,
    ValueList<SupportTerm> Along,
    double Start,
    double Width,
    ValueList<ValueList<int>> Counts
)
{
    /// <summary>For a dose, the bins that stand in place of arms.</summary>
    public DoseBins? Dose { get; init; }
}

/// <summary>Bins of a linear combination: the dose, less what the covariates predict of it.</summary>
internal sealed record DoseBins(ValueList<SupportTerm> Along, double Start, double Width);

/// <summary>An input's value or, with a level, the indicator of that level; times a weight.</summary>
internal sealed record SupportTerm(string Column, string? Level, double Weight = 1);

/// <summary>Places a history in a tally.</summary>
internal sealed class SupportReader(SupportTally tally, HistoryLayout layout)
{
    /// <summary>Patients are similar within this many bins to each side.</summary>
    private const int Neighbours = 2;

    private const int Few = 5;

    private readonly Func<Cell[], double>[] among = [.. tally.Among.Select(term => Compile(term, layout))];
    private readonly Func<Cell[], double>[] along = [.. tally.Along.Select(term => Compile(term, layout))];

    private readonly Func<Cell[], double>[] dose = [.. (tally.Dose?.Along ?? []).Select(term => Compile(term, layout))];

    /// <summary>A term's value for a history; NaN where it is missing.</summary>
    public static Func<Cell[], double> Compile(SupportTerm term, HistoryLayout layout)
    {
        int slot = layout.Slot(term.Column);
        if (term.Level is null)
        {
            return history => term.Weight * history[slot].Number;
        }

        Cell level = layout.Value(term.Level, slot);
        return history =>
            history[slot].IsMissing ? double.NaN
            : history[slot] == level ? term.Weight
            : 0;
    }

    /// <summary>Whether the tally covers a history and shows few patients like it on an arm.</summary>
    public bool HasFew(int arm, Cell[] history) =>
        tally.Counts[arm].Count > 0 && HasFew(Enumerable.Repeat(tally.Counts[arm], 1), history);

    /// <summary>The same near the dose that the history holds.</summary>
    public bool HasFewNear(Cell[] history)
    {
        double bin = Bin(dose, tally.Dose!.Start, tally.Dose.Width, history);
        return !double.IsNaN(bin) && HasFew(Near(bin, tally.Counts), history);
    }

    private static double Bin(Func<Cell[], double>[] terms, double start, double width, Cell[] history) =>
        Math.Floor((terms.Sum(term => term(history)) - start) / width);

    private static IEnumerable<T> Near<T>(double bin, ValueList<T> bins) =>
        bins.Where((_, other) => Math.Abs(other - bin) <= Neighbours);

    private bool HasFew(IEnumerable<ValueList<int>> counts, Cell[] history)
    {
        if (!Array.TrueForAll(among, shares => shares(history) == 1))
        {
            return false;
        }

        double bin = Bin(along, tally.Start, tally.Width, history);
        return !double.IsNaN(bin) && counts.Sum(own => Near(bin, own).Sum()) < Few;
    }
}
