using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dtr.Core;

/// <summary>
/// Finds the best stump on each side of every cut of one feature, the root. As the cut moves, patients cross from right to left,
/// and each crossing takes time in the logarithm of their number. One thread may use it at a time.
/// </summary>
/// <remarks>
/// For a pair of choices, a patient's gain is what the first saves over the second. The best stump gives the first choice to the bins
/// up to the cut where the running gain is greatest, or the second up to where it is least. A vector holds the gain and its negative
/// for the left side of the root, and then both for the right.
/// </remarks>
internal sealed class StumpSweep(int mostPatients, int mostBins, long splitCost, CancellationToken cancellation)
{
    private static readonly Vector256<long> LeftLanes = Vector256.Create(-1L, -1, 0, 0);

    private readonly PrefixTree tree = new(mostBins);
    private readonly long[] gains = new long[mostPatients];
    private readonly Vector256<long>[] greatestGains = new Vector256<long>[mostBins];

    /// <summary>
    /// For each cut, the cost of the best tree of depth 2 that starts with it.
    /// Splits into subsets are not held to the least leaf size, so with both of those it is only a lower bound.
    /// </summary>
    public long[] Costs(NodePatients group, BinnedFeature root, int leastLeaf)
    {
        long[] left = new long[root.BinCount - 1];
        Array.Fill(left, long.MaxValue);
        long[] right = [.. left];
        for (int first = 0; first < group.Losses.Choices; first++)
        {
            for (int second = first + 1; second < group.Losses.Choices; second++)
            {
                FindGreatestGains(group, root, (first, second), leastLeaf);
                LowerCosts(group, root, (first, second), left, right);
            }
        }

        for (int cut = 0; cut < left.Length; cut++)
        {
            left[cut] += right[cut] + splitCost;
        }

        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> OnRight(long gain) =>
        Negated(gain, Vector256.Create(0L, 0, 0, -1)) & Vector256.Create(0L, 0, -1, -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> Crossing(long gain) => Negated(gain, Vector256.Create(0L, -1, -1, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> Negated(long gain, Vector256<long> lanes) => (Vector256.Create(gain) ^ lanes) - lanes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindGreatestGains(NodePatients group, BinnedFeature root, (int First, int Second) pair, int leastLeaf)
    {
        for (int patient = 0; patient < group.Count; patient++)
        {
            gains[patient] = group.Losses[patient][pair.Second] - group.Losses[patient][pair.First];
        }

        greatestGains.AsSpan(0, root.BinCount).Fill(PrefixTree.Closed);
        foreach (BinnedFeature feature in group.Features)
        {
            cancellation.ThrowIfCancellationRequested();
            if (feature.EndsInAnySubset(leastLeaf))
            {
                SweepLevels(root, feature);
            }
            else if (feature.BinCount > 1)
            {
                SweepCuts(root, feature, leastLeaf);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepCuts(BinnedFeature root, BinnedFeature feature, int leastLeaf)
    {
        // A cut with no one on one side costs more than no cut, so without a least size all may stay open.
        OpenCuts? leftCuts = leastLeaf > 1 ? new OpenCuts(tree, LeftLanes, feature.BinCount, leastLeaf) : null;
        OpenCuts? rightCuts = leastLeaf > 1 ? new OpenCuts(tree, ~LeftLanes, feature.BinCount, leastLeaf) : null;
        ReadOnlySpan<int> bins = feature.Bins;
        tree.Reset(feature.BinCount, open: leastLeaf == 1);
        for (int patient = 0; patient < bins.Length; patient++)
        {
            tree.Add(bins[patient], OnRight(gains[patient]));
            rightCuts?.Add(bins[patient], 1);
        }

        int fewToRefreshSingly = feature.BinCount / tree.Height;
        for (int cut = 0; cut < root.BinCount - 1; cut++)
        {
            ReadOnlySpan<int> crossing = root.PatientsIn(cut);
            bool singly = cut > 0 && crossing.Length <= fewToRefreshSingly;
            foreach (int patient in crossing)
            {
                int bin = bins[patient];
                tree.Add(bin, Crossing(gains[patient]));
                leftCuts?.Add(bin, 1);
                rightCuts?.Add(bin, -1);
                if (singly)
                {
                    tree.Refresh(bin);
                }
            }

            leftCuts?.Settle(singly);
            rightCuts?.Settle(singly);
            if (!singly)
            {
                tree.RefreshAll();
            }

            greatestGains[cut] = Vector256.Max(greatestGains[cut], tree.Greatest);
        }
    }

    /// <summary>The best subset of a factor's levels is those whose gain is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepLevels(BinnedFeature root, BinnedFeature factor)
    {
        ReadOnlySpan<int> bins = factor.Bins;
        var levels = new Vector256<long>[factor.BinCount];
        Vector256<long> positive = default;
        for (int patient = 0; patient < bins.Length; patient++)
        {
            positive += AddToLevel(ref levels[bins[patient]], OnRight(gains[patient]));
        }

        for (int cut = 0; cut < root.BinCount - 1; cut++)
        {
            foreach (int patient in root.PatientsIn(cut))
            {
                positive += AddToLevel(ref levels[bins[patient]], Crossing(gains[patient]));
            }

            greatestGains[cut] = Vector256.Max(greatestGains[cut], positive);
        }
    }

    /// <summary>Gives the change in the level's positive part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> AddToLevel(ref Vector256<long> level, Vector256<long> change)
    {
        Vector256<long> before = Vector256.Max(level, default);
        level += change;
        return Vector256.Max(level, default) - before;
    }

    /// <summary>Lowers each side's cost at each cut to the least that this pair of choices allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LowerCosts(NodePatients group, BinnedFeature root, (int First, int Second) pair, long[] left, long[] right)
    {
        (long allFirst, long allSecond) = (group.Totals[pair.First], group.Totals[pair.Second]);
        (long first, long second) = (0, 0);
        for (int cut = 0; cut < left.Length; cut++)
        {
            foreach (int patient in root.PatientsIn(cut))
            {
                first += group.Losses[patient][pair.First];
                second += group.Losses[patient][pair.Second];
            }

            Vector256<long> leaves = Vector256.Create(second, first, allSecond - second, allFirst - first);
            Vector256<long> costs = Vector256.Min(leaves, leaves - greatestGains[cut] + Vector256.Create(splitCost));
            costs = Vector256.Min(costs, Vector256.Shuffle(costs, Vector256.Create(1L, 0, 3, 2)));
            costs = Vector256.Min(costs, Vector256.Create(left[cut], 0, right[cut], 0));
            (left[cut], right[cut]) = (costs[0], costs[2]);
        }
    }
}
