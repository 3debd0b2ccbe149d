using Dtr.Core;

namespace Dtr.Trees;

/// <summary>The data on scales that single precision can hold: binned features, a standardised response and weights of mean 1.</summary>
internal sealed class TrainingSample
{
    /// <summary>With fewer patients, cross-validation cannot tell a split from noise.</summary>
    private const int LeastPatients = 10;

    private readonly FeatureBins[] bins;
    private readonly double spread;

    public TrainingSample(RegressionData data)
    {
        Check(data);
        double largest = data.Weights.Max();
        IsWeighted = data.Weights.Any(weight => weight != largest);
        double meanWeight = data.Weights.Average(weight => weight / largest);
        Weights = [.. data.Weights.Select(weight => weight / largest / meanWeight)];

        // Measured from the first response, so that a constant one gives back exactly itself.
        double origin = data.Response[0];
        Mean = origin + (data.Response.Select((value, row) => Weights[row] * (value - origin)).Sum() / Count);
        double range = data.Response.Max(value => Math.Abs(value - Mean));
        spread = range == 0 ? 0 : range * Math.Sqrt(data.Response.Average(value => Math.Pow((value - Mean) / range, 2)));
        Response = [.. data.Response.Select(value => spread == 0 ? 0 : (value - Mean) / spread)];
        bins =
        [
            .. Enumerable
                .Range(0, data.Features[0].Count)
                .Select(feature => new FeatureBins(data.Features.Select(row => row[feature]))),
        ];
        Features = [.. data.Features.Select(row => row.Select((value, feature) => (float)bins[feature].BinOf(value)).ToArray())];
    }

    public int Count => Weights.Length;

    public double Mean { get; }

    public float[][] Features { get; }

    public double[] Response { get; }

    public double[] Weights { get; }

    public bool IsWeighted { get; }

    public bool CanSplit => Count >= LeastPatients && spread > 0 && bins.Any(feature => feature.Count > 1);

    /// <summary>Puts an ensemble fitted to this sample back on the data's own scales.</summary>
    public TreeEnsemble Restore(TreeEnsemble fitted) => new(Mean + (spread * fitted.Baseline), [.. fitted.Trees.Select(Restore)]);

    private RegressionTree Restore(RegressionTree tree) =>
        tree is RegressionSplit split
            ? new RegressionSplit(
                split.Feature,
                bins[split.Feature].Threshold(split.Threshold),
                Restore(split.AtMost),
                Restore(split.Above)
            )
            : new RegressionLeaf(spread * ((RegressionLeaf)tree).Value);

    private static void Check(RegressionData data)
    {
        int count = data.Response.Count;
        if (
            count == 0
            || data.Features.Count != count
            || data.Weights.Count != count
            || data.Features.Any(row => row.Count != data.Features[0].Count)
        )
        {
            throw new ArgumentException(
                "There must be patients, each with a response, a weight and as many features.",
                nameof(data)
            );
        }

        if (
            !data.Response.All(double.IsFinite)
            || !data.Features.All(row => row.All(double.IsFinite))
            || !data.Weights.All(weight => weight > 0 && double.IsFinite(weight))
        )
        {
            throw new ArgumentException("Every value must be finite, and every weight positive.", nameof(data));
        }
    }
}
