namespace Dtr.Core;

/// <summary>A way to divide a group, with the cost of the best tree that starts so, or a bound on that cost.</summary>
/// <param name="Feature">The feature, or -1 to leave the group whole.</param>
/// <param name="Cut">The last bin to go left. With <paramref name="LeftBins"/>, it only puts the feature's splits in order.</param>
/// <param name="LeftBins">Which bins go left, for a split that is not a cut.</param>
/// <param name="Cost">The tree's loss, and a little for each of its splits.</param>
internal readonly record struct BinSplit(int Feature, int Cut, bool[]? LeftBins = null, long Cost = 0)
{
    public bool IsLeaf => Feature < 0;

    public static BinSplit Leaf(NodePatients group) => new(-1, 0, Cost: group.Totals.Min());

    public static BinSplit Better(BinSplit one, BinSplit other) => other.Beats(one) ? other : one;

    /// <summary>Every division of a factor's bins that leaves enough patients on both sides. The last bin always goes right.</summary>
    public static IEnumerable<BinSplit> Subsets(NodePatients group, int feature, int leastLeaf)
    {
        BinnedFeature factor = group.Features[feature];
        for (int subset = 1; subset < 1 << (factor.BinCount - 1); subset++)
        {
            bool[] leftBins = new bool[factor.BinCount];
            int onLeft = 0;
            for (int bin = 0; bin < leftBins.Length; bin++)
            {
                leftBins[bin] = ((subset >> bin) & 1) == 1;
                onLeft += leftBins[bin] ? factor.Size(bin) : 0;
            }

            if (Math.Min(onLeft, group.Count - onLeft) >= leastLeaf)
            {
                yield return new BinSplit(feature, subset, leftBins);
            }
        }
    }

    public bool GoesLeft(int bin) => LeftBins is null ? bin <= Cut : LeftBins[bin];

    /// <summary>A tie goes to the earlier feature and then the lower cut, so the winner does not depend on the order of trying.</summary>
    public bool Beats(BinSplit other) =>
        Cost != other.Cost ? Cost < other.Cost
        : Feature != other.Feature ? Feature < other.Feature
        : Cut < other.Cut;
}
