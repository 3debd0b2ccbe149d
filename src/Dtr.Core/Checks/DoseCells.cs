namespace Dtr.Core;

/// <summary>The cells of a dose's column that may stand for no decision: 0, a code such as 999, a word, or the dose carried forward.</summary>
internal static class DoseCells
{
    /// <summary>Numbers with more different values than this are a dose rather than options.</summary>
    public const int MostOptions = 10;

    /// <summary>A single dose that this share of the patients have may be one that a protocol gave them.</summary>
    private const double Standard = 0.15;

    /// <summary>
    /// The doses as options, for <see cref="Restrictions"/> to search. Each cell that may be a filler is one. The other doses are
    /// dealt between two more without regard to anything, so that those patients are seen to have had a choice.
    /// </summary>
    public static Column AsOptions(Column dose, Column? previous)
    {
        double[] doses = dose.AsNumbers();
        double[] before = previous?.AsNumbers() ?? [];
        bool followsDose = before.Distinct().Skip(MostOptions / 2).Any();
        bool IsCarried(int row) => followsDose && doses[row] == before[row];
        bool carries = Enumerable.Range(0, doses.Length).Count(IsCarried) >= Standard * doses.Length;
        HashSet<double> marked =
        [
            .. doses
                .Where(double.IsFinite)
                .CountBy(value => value)
                .Where(lump => IsCode(lump.Key) || (previous is not null && lump.Value >= Standard * doses.Length))
                .Select(lump => lump.Key),
        ];
        string? Option(int row) =>
            dose.IsMissingAt(row) ? null
            : carries && IsCarried(row) ? $"the same as {previous!.Name}"
            : double.IsNaN(doses[row]) || marked.Contains(doses[row]) ? dose.TextAt(row)
            : unchecked((uint)row * (uint)row * 2654435761u) >> 31 == 0 ? "one dose"
            : "another dose";
        return new Column(dose.Name, [.. Enumerable.Range(0, doses.Length).Select(Option)]);
    }

    /// <summary>A 0 or a code that many patients have, and that stands apart from the other doses; null if there is none.</summary>
    public static (double Dose, int Patients)? Filler(IEnumerable<double> received)
    {
        List<KeyValuePair<double, int>> counts =
        [
            .. received.Where(double.IsFinite).CountBy(dose => dose).OrderBy(lump => lump.Key),
        ];
        if (counts.Count < 4)
        {
            return null;
        }

        // Doses that were cut off at 0 pile up there too, but leave no gap.
        double usualGap = (counts[^2].Key - counts[1].Key) / Math.Min(counts.Count - 3, 20);
        foreach ((int end, int next) in new[] { (0, 1), (counts.Count - 1, counts.Count - 2) })
        {
            double gap = Math.Abs(counts[end].Key - counts[next].Key);
            bool standsApart =
                gap > 3 * usualGap
                || (
                    gap > 0.5 * usualGap
                    && counts[end].Value > 5 * counts[next].Value
                    && counts[end].Value >= counts.Max(lump => lump.Value)
                );
            if (IsCode(counts[end].Key) && counts[end].Value >= Subgroups.Few && standsApart)
            {
                return (counts[end].Key, counts[end].Value);
            }
        }

        return null;
    }

    private static bool IsCode(double dose) =>
        dose is 0 or -1 || (double.IsInteger(dose) && ChoiceChecks.IsFiller(Numerals.Exact(dose)));
}
