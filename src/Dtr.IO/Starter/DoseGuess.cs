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
            return Lettered(possible, notes) is { Count: > 0 } lettered ? lettered : ByUnit(possible, columns, notes);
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
        double[] sorted = WithoutFiller(received);
        HashSet<double> strays = Strays(sorted);
        sorted = Array.FindAll(sorted, dose => !strays.Contains(dose));
        if (sorted.Length == 0)
        {
            return DoseRange.Between(0, 1);
        }

        double Greatest(Func<int, double> descending) =>
            Roundest(descending((int)(Innermost * sorted.Length)), descending((int)(Outermost * sorted.Length)));
        (double least, double greatest) = (0 - Greatest(place => -sorted[place]), Greatest(place => sorted[^(place + 1)]));
        return least < greatest ? DoseRange.Between(least, greatest) : DoseRange.Between(sorted[0], sorted[^1]);
    }

    /// <summary>The few doses at either end that lie beyond a gap twice as wide as the range of the rest, as 405 for 4.05 does.</summary>
    public static HashSet<double> Strays(IEnumerable<double> received)
    {
        const double Tail = 0.03;
        double[] sorted = WithoutFiller(received);
        int tail = Math.Min((int)Math.Ceiling(Tail * sorted.Length), sorted.Length / 10);
        IEnumerable<double> Last(double[] ordered) =>
            ordered.Skip(
                Enumerable
                    .Range(ordered.Length - tail, tail)
                    .FirstOrDefault(
                        place =>
                            Math.Abs(ordered[place - 1] - ordered[tail]) is > 0 and var span
                            && Math.Abs(ordered[place] - ordered[place - 1]) > 2 * span,
                        ordered.Length
                    )
            );
        return [.. Last(sorted), .. Last([.. sorted.OrderDescending()])];
    }

    public static double Roundest(double low, double high) => low <= 0 && high >= 0 ? 0 : Numerals.Roundest(low, high);

    /// <summary>In order.</summary>
    private static double[] WithoutFiller(IEnumerable<double> received)
    {
        double[] sorted = [.. received.Where(double.IsFinite).Order()];
        return DoseCells.Filler(sorted) is var (filler, _) ? Array.FindAll(sorted, dose => dose != filler) : sorted;
    }

    /// <summary>Such as warfarin_mg. A nutrient is named so too, so it counts only if no column after it could be a treatment with options.</summary>
    private static List<ColumnProfile> ByUnit(List<ColumnProfile> possible, List<ColumnProfile> columns, List<Note> notes)
    {
        List<ColumnProfile> named = possible.FindAll(column => NameClues.HasDoseUnit(column.Name));
        if (
            named is not [.., var last]
            || columns.SkipLast(1).Any(column => column.Position > last.Position && column.MayBeDecision)
        )
        {
            return [];
        }

        List<ColumnProfile> doses =
        [
            .. named.Where(column => NameClues.DoseFamily(column.Name) == NameClues.DoseFamily(last.Name)).Take(Limits.Stages),
        ];
        notes.Add(
            TreatmentGuess.Warning(doses, [.. named.Except(doses), .. columns.SkipLast(1).Where(column => column.MayBeDecision)])
        );
        return doses;
    }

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
