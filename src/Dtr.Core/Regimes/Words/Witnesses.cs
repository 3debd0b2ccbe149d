namespace Dtr.Core;

/// <summary>The histories for which a rule's words must give the option that the rule itself does.</summary>
internal sealed class Witnesses
{
    private const int MadeUp = 2_000;

    private readonly Decider decider;
    private readonly Func<int, Cell[]> history;
    private readonly List<int> rows = [];
    private readonly List<double> contrasts = [];

    /// <summary>Takes the rows for which the rule has contrasts.</summary>
    public Witnesses(Decider decider, Func<int, Cell[]> history, IEnumerable<int> rows)
    {
        (this.decider, this.history) = (decider, history);
        foreach (int row in rows)
        {
            if (decider.Contrast?.Contrasts(history(row)) is { } own)
            {
                this.rows.Add(row);
                contrasts.AddRange(own);
            }
        }
    }

    public int Count => rows.Count;

    /// <summary>Histories spread evenly over the ranges, for a regime whose patients are not at hand.</summary>
    public static Witnesses Over(Decider decider) => new(decider, row => Spread(decider, row), Enumerable.Range(0, MadeUp));

    public Cell[] History(int witness) => history(rows[witness]);

    /// <summary>The arm that the rule gives a witness among the feasible ones.</summary>
    public int Best(int witness, Predicate<int> isOpen)
    {
        int arms = decider.Rule.Arms.Count;
        return decider.Best(
            System.Runtime.InteropServices.CollectionsMarshal.AsSpan(contrasts).Slice(witness * arms, arms),
            isOpen
        );
    }

    public bool All(Func<int, bool> agrees) => Enumerable.Range(0, Count).All(agrees);

    private static Cell[] Spread(Decider decider, int row)
    {
        Cell[] cells = decider.Layout.Blank();
        foreach ((int index, ObservedRange range) in decider.Rule.Ranges.Index())
        {
            // Multiples of an irrational number fill the unit interval evenly, and those of different roots are unrelated.
            double share = row * Math.Pow(2, 1.0 / (index + 2)) % 1;
            int slot = decider.Layout.Slot(range.Column);
            cells[slot] =
                range.Levels.Count > 0
                    ? decider.Layout.Value(range.Levels[(int)(share * range.Levels.Count)], slot)
                    : double.Lerp(range.Least, range.Greatest, share);
        }

        return cells;
    }
}
