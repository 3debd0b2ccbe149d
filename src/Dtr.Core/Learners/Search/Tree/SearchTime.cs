namespace Dtr.Core;

/// <summary>
/// A rough model of the seconds that a search takes on one core, from its size alone. Its constants are measured on the benchmark's cases.
/// How much the bounds prune depends on the scores, so from depth 3 it can be several times out either way.
/// </summary>
internal sealed class SearchTime
{
    private const double PerNode = 2.5e-9;
    private const double PerMove = 6e-9;
    private const double PerChoice = 1e-9;
    private const double PerSorted = 1e-7;
    private const double PerGroup = 1e-6;

    private readonly int patients;
    private readonly int choices;
    private readonly TreeSearchOptions options;

    /// <summary>How many features there are of each kind and size.</summary>
    private readonly KeyValuePair<(SplitKind Kind, int Bins), int>[] shapes;

    public SearchTime(NodePatients everyone, TreeSearchOptions options)
    {
        (patients, choices, this.options) = (everyone.Count, everyone.Losses.Choices, options);
        shapes = [.. everyone.Features.CountBy(feature => (feature.Kind, feature.BinCount))];
    }

    /// <summary>The sweep's time grows as the square of the number of choices, so with very many it is the slower way.</summary>
    public bool SweepIsFaster
    {
        get
        {
            double reaching = Math.ScaleB(patients, 2 - Math.Max(2, options.SearchedDepth));
            return BySweep(reaching) <= ByBisection(reaching, depth: 2);
        }
    }

    public double Seconds =>
        Sum((_, _) => patients * PerSorted)
        + Enumerable
            .Range(0, options.Depth - options.SearchedDepth + 1)
            .Sum(level => Math.ScaleB(Node(Math.ScaleB(patients, -level), options.SearchedDepth), level));

    private double Node(double count, int depth) =>
        depth == 0 || count / 2 < options.LeastLeaf ? 0
        : depth == 1 ? Sum((_, bins) => (count + Math.Min(bins, count)) * choices * PerChoice)
        : depth == 2 && SweepIsFaster ? BySweep(count)
        : ByBisection(count, depth);

    private double BySweep(double count)
    {
        double pairs = choices * (choices - 1) / 2.0;
        double oneTry = Try(count, depth: 2);
        return Sum(
            (kind, rootBins) =>
                kind == SplitKind.Subsets ? Subsets(rootBins) * oneTry : pairs * Sum((_, bins) => OneSweep(count, rootBins, bins))
        );
    }

    private double OneSweep(double count, int rootBins, int featureBins)
    {
        double bins = Math.Min(featureBins, count);
        double nodes = Math.Min(count * Math.Log2(bins), Math.Min(rootBins, count) * bins);
        double outOfCache = 1 + Math.Min(4, bins / 30_000);
        return ((count * PerMove) + (nodes * PerNode * outOfCache)) * (options.LeastLeaf > 1 ? 3 : 1);
    }

    private double ByBisection(double count, int depth)
    {
        double unpruned = (options.LeastLeaf > 1 ? 1.2 : 0.6) * Math.Pow(count, 2.0 / 3);
        double tries = Sum((kind, bins) => kind == SplitKind.Subsets ? Subsets(bins) : Math.Min(bins - 1, unpruned));
        return tries * Try(count, depth);
    }

    /// <summary>Time grows faster than the number of patients, so an uneven split stands for the average one.</summary>
    private double Try(double count, int depth) =>
        Sum((_, _) => PerGroup + (count * PerMove)) + Node(0.2 * count, depth - 1) + Node(0.8 * count, depth - 1);

    private static double Subsets(int levels) => Math.ScaleB(1, levels - 1) - 1;

    private double Sum(Func<SplitKind, int, double> ofFeature) =>
        shapes.Sum(shape => shape.Value * ofFeature(shape.Key.Kind, shape.Key.Bins));
}
