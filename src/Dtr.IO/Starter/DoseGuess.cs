using Dtr.Core;

namespace Dtr.IO;

/// <summary>Finds the doses among the columns by their names, and the range that a rule may give.</summary>
internal static class DoseGuess
{
    /// <summary>The treatments with the doses that belong among them, in time order.</summary>
    /// <param name="treatments">The treatments with options that were found by name.</param>
    /// <param name="columns">The columns that have no role yet, in the file's order.</param>
    /// <param name="hasOutcome">Whether the outcome is known to be none of them.</param>
    /// <param name="notes">Takes the guess.</param>
    public static List<ColumnProfile> Among(
        List<ColumnProfile> treatments,
        List<ColumnProfile> columns,
        bool hasOutcome,
        List<Note> notes
    )
    {
        hasOutcome |= columns.Exists(column => NameClues.IsOnlyOutcome(column.Name));
        List<ColumnProfile> possible = columns.FindAll(column =>
            column.IsDose && (hasOutcome || columns.Exists(later => later.Position > column.Position && later.CouldBeOutcome))
        );
        List<ColumnProfile> named = possible.FindAll(column => NameClues.IsDose(column.Name));
        if (named.Count == 0 && treatments.Count == 0)
        {
            return Lettered(possible, notes);
        }

        List<ColumnProfile> family =
        [
            .. named.GroupBy(column => NameClues.DoseFamily(column.Name)).MaxBy(same => same.Count())
                ?? Enumerable.Empty<ColumnProfile>(),
        ];
        List<ColumnProfile> doses = family.FindAll(dose => treatments.TrueForAll(other => IsAnotherStage(dose, other)));
        List<ColumnProfile> all = [.. treatments, .. doses];
        bool areNumbered = all.TrueForAll(column => NameClues.StageNumber(column.Name) > 0);
        all =
            doses.Count == 0
                ? all
                : [.. all.OrderBy(column => areNumbered ? NameClues.StageNumber(column.Name) : column.Position)];
        if (named.Count > doses.Count || (doses.Count > 0 && treatments.Count > 0 && !areNumbered))
        {
            notes.Add(TreatmentGuess.Warning(all, [.. named.Except(doses)]));
        }

        return [.. all.Take(Limits.Stages)];
    }

    /// <summary>Round ends that leave out the few most extreme doses, about which the data say little, and any filler.</summary>
    public static DoseRange Range(IEnumerable<double> received)
    {
        const double Outermost = 0.005;
        const double Innermost = 0.03;
        double[] sorted = [.. received.Where(double.IsFinite).Order()];
        sorted = DoseCells.Filler(sorted) is var (filler, _) ? Array.FindAll(sorted, dose => dose != filler) : sorted;
        if (sorted.Length == 0)
        {
            return DoseRange.Between(0, 1);
        }

        double Greatest(Func<int, double> descending) =>
            Roundest(descending((int)(Innermost * sorted.Length)), descending((int)(Outermost * sorted.Length)));
        (double least, double greatest) = (0 - Greatest(place => -sorted[place]), Greatest(place => sorted[^(place + 1)]));
        return least < greatest ? DoseRange.Between(least, greatest) : DoseRange.Between(sorted[0], sorted[^1]);
    }

    private static double Roundest(double low, double high) => low <= 0 && high >= 0 ? 0 : Numerals.Roundest(low, high);

    /// <summary>A dose right beside an arm is likely to be that arm's, and one before it a baseline measure, unless its name gives a stage.</summary>
    private static bool IsAnotherStage(ColumnProfile dose, ColumnProfile other)
    {
        (double own, double theirs) = (NameClues.StageNumber(dose.Name), NameClues.StageNumber(other.Name));
        return own > 0 && theirs > 0
            ? own != theirs
            : dose.Position > other.Position + 1
                || (dose.Position < other.Position - 1 && (own > 0 || NameClues.HasPhase(dose.Name)));
    }

    /// <summary>Such as d1 and d2, with something measured between them.</summary>
    private static List<ColumnProfile> Lettered(List<ColumnProfile> possible, List<Note> notes)
    {
        List<ColumnProfile> lettered = possible.FindAll(column => NameClues.Family(column.Name) == "D");
        if (lettered.Count < 2 || lettered.Zip(lettered.Skip(1)).Any(pair => pair.Second.Position == pair.First.Position + 1))
        {
            return [];
        }

        notes.Add(TreatmentGuess.Warning(lettered, []));
        return lettered;
    }
}
