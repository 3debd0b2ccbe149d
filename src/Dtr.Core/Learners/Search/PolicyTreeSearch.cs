namespace Dtr.Core;

/// <summary>Finds the tree with the greatest total score. Of trees that tie, it takes one with the fewest leaves.</summary>
internal static class PolicyTreeSearch
{
    public static FoundTree Find(ScoredPatients patients, TreeSearchOptions options)
    {
        (PolicyNode root, double total, _) = Best(patients, options, patients.Included(), options.Depth);
        options.Progress?.Report(1);
        return new FoundTree(root, total, TreeShortcuts.None);
    }

    /// <summary>Roughly the seconds that the search would take on one core. It depends on the data alone, not on the machine.</summary>
    public static double Seconds(ScoredPatients patients, TreeSearchOptions options) =>
        1e-8 * Math.Pow((double)patients.Included().Length * patients.Features.Count, options.Depth);

    /// <summary>The options, coarsened as little as will bring <see cref="Seconds"/> within a limit; null if nothing will.</summary>
    public static TreeSearchOptions? Coarsened(ScoredPatients patients, TreeSearchOptions options, double seconds) =>
        Seconds(patients, options) <= seconds ? options : null;

    private static (PolicyNode Node, double Total, int Leaves) Best(
        ScoredPatients patients,
        TreeSearchOptions options,
        int[] here,
        int depth
    )
    {
        options.Cancellation.ThrowIfCancellationRequested();
        (PolicyNode Node, double Total, int Leaves) best = Leaf(patients, here, [.. Enumerable.Range(0, patients.Options)]);
        for (int feature = 0; depth > 0 && feature < patients.Features.Count; feature++)
        {
            foreach (PolicySplit split in Splits(patients.Features[feature], feature, here, best.Node))
            {
                double[] values = patients.Features[feature].Values;
                int[] left = Array.FindAll(here, patient => split.GoesLeft(values[patient]));
                int[] right = Array.FindAll(here, patient => !split.GoesLeft(values[patient]));
                if (Math.Min(left.Length, right.Length) >= options.LeastLeaf)
                {
                    var (a, b) = (Best(patients, options, left, depth - 1), Best(patients, options, right, depth - 1));
                    double gain = a.Total + b.Total - best.Total;
                    double rounding = 1e-12 * (Math.Abs(a.Total) + Math.Abs(b.Total));
                    if (gain > rounding || (gain >= -rounding && a.Leaves + b.Leaves < best.Leaves))
                    {
                        best = (split with { Left = a.Node, Right = b.Node }, a.Total + b.Total, a.Leaves + b.Leaves);
                    }
                }
            }
        }

        return best;
    }

    private static IEnumerable<PolicySplit> Splits(SearchFeature feature, int index, int[] here, PolicyNode leaf)
    {
        double[] seen = [.. here.Select(patient => feature.Values[patient]).Distinct().Order()];
        return feature.IsFactor
            ? Enumerable
                .Range(1, (1 << (seen.Length - 1)) - 1)
                .Select(
                    PolicySplit (subset) =>
                        new FactorSplit(
                            index,
                            [.. seen.Where((_, bit) => ((subset >> bit) & 1) == 1).Select(level => (int)level)],
                            leaf,
                            leaf
                        )
                )
            : seen.Zip(seen.Skip(1), PolicySplit (below, above) => new NumericSplit(index, below, above, leaf, leaf));
    }

    private static (PolicyLeaf Node, double Total, int Leaves) Leaf(ScoredPatients patients, int[] here, int[] options)
    {
        (PolicyLeaf Node, double Total, int Leaves) best = (
            new PolicyLeaf([.. options], 0),
            here.Length == 0 ? 0 : double.NegativeInfinity,
            1
        );
        foreach (int first in options)
        {
            double total = 0;
            foreach (int patient in here)
            {
                total += patients.IsFeasible(first, patient) ? patients.Scores[first][patient] * patients.Weights[patient] : 0;
            }

            int[] others = patients.Feasible is null ? [] : Array.FindAll(here, patient => !patients.IsFeasible(first, patient));
            if (others.Length < here.Length)
            {
                var rest = Leaf(patients, others, Array.FindAll(options, option => option != first));
                if (total + rest.Total > best.Total)
                {
                    best = (new PolicyLeaf([first, .. rest.Node.Ranking], rest.Node.Given + 1), total + rest.Total, 1);
                }
            }
        }

        return best;
    }
}
