namespace Dtr.Gpu;

/// <summary>The meat of a sandwich: Σ s s' over the independent units, where a cluster's s is the sum of its patients' scores.</summary>
internal static class UnitProducts
{
    /// <summary>Adds what it needs to a sweep that is yet to run, and returns what writes the matrix once it has.</summary>
    /// <param name="space">The workspace.</param>
    /// <param name="sums">The sweep's sums.</param>
    /// <param name="steps">The steps that prepare each of its tiles.</param>
    /// <param name="scores">Each patient's scores.</param>
    /// <param name="clusterSize">See <see cref="ModelRows.ClusterSize"/>.</param>
    public static Action<LaneMatrix> Request(
        Workspace space,
        CrossProducts sums,
        List<Routine> steps,
        Product[] scores,
        int clusterSize
    )
    {
        if (clusterSize == 1)
        {
            return sums.Add(Product.One, scores, scores).CopyTo;
        }

        StoredFactor[] stored = Array.ConvertAll(scores, _ => space.Column());
        steps.AddRange(scores.Zip(stored, (score, column) => Workspace.Step("Score", 1, row => column.Write(row, row[score]))));
        Scratch totals = space.Reserve(scores.Length);
        return meat =>
        {
            EachPair((i, j) => meat[i, j] = 0);
            Flow.For(0, space.Rows, clusterSize, first =>
            {
                for (int score = 0; score < stored.Length; score++)
                {
                    var total = new Variable(0);
                    Flow.For(first, Integer.Min(first + clusterSize, space.Rows), row => total.Value += stored[score].Slots[row]);
                    totals[score] = total.Value;
                }

                EachPair((i, j) => meat[i, j] += totals[i] * totals[j]);
            });
        };

        void EachPair(Action<Integer, Integer> body) => Flow.For(scores.Length, i => Flow.For(scores.Length, j => body(i, j)));
    }
}
