namespace Dtr.Core;

/// <summary>How often each patient counts in one fit: once, as often as a resample drew them, or not at all in a held-out fold.</summary>
internal sealed record Subsample(double[] Counts);

/// <summary>
/// How the patients were sampled: their weights, and the independent units that resamples and folds take whole. A unit is a cluster,
/// or else a patient.
/// </summary>
internal sealed class SamplingDesign
{
    private readonly int patients;

    /// <param name="patients">How many there are.</param>
    /// <param name="weights">Positive sampling weights on any scale; null for equal ones.</param>
    /// <param name="clusters">Each patient's cluster, numbered from 0 in order of first appearance; null for none.</param>
    public SamplingDesign(int patients, double[]? weights = null, int[]? clusters = null)
    {
        this.patients = patients;
        Units = clusters is null ? patients : clusters.Max() + 1;
        Clusters = Units < patients ? clusters : null;
        IsWeighted = weights is not null;
        Weights = weights is null ? Vectors.Filled(patients, 1) : WithMeanOne(weights);
    }

    public int Units { get; }

    /// <summary>Each patient's cluster, which is at most their row. Null when every patient is a unit.</summary>
    public int[]? Clusters { get; }

    public bool IsWeighted { get; }

    /// <summary>The sampling weights, scaled to a mean of 1.</summary>
    public double[] Weights { get; }

    /// <summary>Each unit's rows.</summary>
    public int[][] Members => field ??= [.. Enumerable.Range(0, patients).GroupBy(Unit).Select(unit => unit.ToArray())];

    public static Subsample Outside(int fold, int[] folds) => new(Array.ConvertAll(folds, own => own == fold ? 0.0 : 1.0));

    /// <summary>What each patient weighs in a subsample's estimating equations, before any dropout.</summary>
    public double[] WeightsIn(Subsample? subsample) => subsample is null ? Weights : subsample.Counts.Times(Weights);

    /// <summary>Of the t distribution that few clusters call for; infinite, for the normal, without that correction.</summary>
    public double DegreesOfFreedom(IntervalOptions options) =>
        options.SmallSample && Clusters is not null ? Units - 1 : double.PositiveInfinity;

    /// <summary>The patients' values, summed within each unit.</summary>
    public double[] Totals(double[] values)
    {
        if (Clusters is null)
        {
            return values;
        }

        double[] totals = new double[Units];
        for (int row = 0; row < patients; row++)
        {
            totals[Clusters[row]] += values[row];
        }

        return totals;
    }

    public Design Totals(Design columns) =>
        Clusters is null ? columns : Design.Of(Units, columns.Columns.Select(column => Totals(column.ToArray())));

    /// <summary>The units of a resample of <paramref name="size"/> of them. The engine draws the same ones.</summary>
    public int[] Draw(int size, long seed, int resample)
    {
        var stream = new RandomStream(seed, Purpose.Resample, (uint)resample, 0);
        return [.. Enumerable.Range(0, size).Select(position => stream.Below(Units, position))];
    }

    public Subsample Resample(int size, long seed, int resample)
    {
        double[] counts = new double[Units];
        Array.ForEach(Draw(size, seed, resample), unit => counts[unit]++);
        return new Subsample(Clusters is null ? counts : Array.ConvertAll(Clusters, cluster => counts[cluster]));
    }

    /// <summary>The rows of some units, and the design of a study of those rows. A unit that is taken twice becomes two.</summary>
    public (int[] Rows, SamplingDesign Design) Take(int[] units)
    {
        int[] rows = Clusters is null ? units : [.. units.SelectMany(unit => Members[unit])];
        int[]? clusters = Clusters is null
            ? null
            : [.. units.SelectMany((unit, place) => Enumerable.Repeat(place, Members[unit].Length))];
        return (rows, new SamplingDesign(rows.Length, IsWeighted ? Array.ConvertAll(rows, row => Weights[row]) : null, clusters));
    }

    /// <summary>
    /// Each patient's fold. Units are dealt evenly within the strata of their first patients, and deals of different
    /// <paramref name="round"/> are independent.
    /// </summary>
    public int[] Folds(IReadOnlyList<int[]> strata, FitOptions options, uint round)
    {
        var stream = new RandomStream(options.Seed, Purpose.Folds, round, 0);
        int First(int unit) => Clusters is null ? unit : Members[unit][0];
        IOrderedEnumerable<int> order = Enumerable.Range(0, Units).OrderBy(unit => strata[0][First(unit)]);
        order = strata.Skip(1).Aggregate(order, (sorted, stratum) => sorted.ThenBy(unit => stratum[First(unit)]));
        int[] folds = new int[Units];
        foreach ((int place, int unit) in order.ThenBy(stream.Uniform).Index())
        {
            folds[unit] = place % options.Folds;
        }

        return Clusters is null ? folds : Array.ConvertAll(Clusters, cluster => folds[cluster]);
    }

    private static double[] WithMeanOne(double[] weights)
    {
        // Scaled by the largest first, so that the total cannot overflow.
        double largest = weights.Max();
        double mean = weights.Average(weight => weight / largest);
        return Array.ConvertAll(weights, weight => weight / largest / mean);
    }

    private int Unit(int row) => Clusters?[row] ?? row;
}
