namespace Dtr.Core;

/// <summary>How often each patient counts in one fit: once, as often as a resample drew them, or not at all in a held-out fold.</summary>
internal sealed record Subsample(double[] Counts);

/// <summary>How the patients were sampled, which determines their weights and the units of resampling and cross-fitting.</summary>
internal sealed class SamplingDesign(int patients)
{
    /// <summary>The number of independent units.</summary>
    public int Units => patients;

    public Subsample Whole { get; } = new(Vectors.Filled(patients, 1));

    /// <summary>Each patient's weight in a subsample's estimating equations, before weighting for dropout.</summary>
    public double[] Weights(Subsample? subsample = null) => (subsample ?? Whole).Counts;

    /// <summary>The rows of a resample of <paramref name="size"/> units. The engine draws the same ones.</summary>
    public int[] Draw(int size, long seed, int resample)
    {
        var stream = new RandomStream(seed, Purpose.Resample, (uint)resample, 0);
        return [.. Enumerable.Range(0, size).Select(position => stream.Below(Units, position))];
    }

    public Subsample Resample(int size, long seed, int resample)
    {
        double[] counts = new double[patients];
        Array.ForEach(Draw(size, seed, resample), row => counts[row]++);
        return new Subsample(counts);
    }

    /// <summary>Each patient's fold, balanced within the strata. Each <paramref name="round"/> gives an independent split.</summary>
    public int[] Folds(IReadOnlyList<int[]> strata, FitOptions options, uint round)
    {
        var stream = new RandomStream(options.Seed, Purpose.Folds, round, 0);
        IOrderedEnumerable<int> order = Enumerable.Range(0, patients).OrderBy(row => strata[0][row]);
        order = strata.Skip(1).Aggregate(order, (sorted, stratum) => sorted.ThenBy(row => stratum[row]));
        int[] folds = new int[patients];
        foreach ((int place, int row) in order.ThenBy(stream.Uniform).Index())
        {
            folds[row] = place % options.Folds;
        }

        return folds;
    }

    public static Subsample Outside(int fold, int[] folds) => new(Array.ConvertAll(folds, own => own == fold ? 0.0 : 1.0));
}
