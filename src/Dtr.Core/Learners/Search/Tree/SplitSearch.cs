using System.Collections.Concurrent;

namespace Dtr.Core;

/// <summary>Finds the first split of the best tree of a given depth, for any part of one sample.</summary>
/// <param name="everyone">The sample.</param>
/// <param name="sweeps">Whether to search depth 2 by <see cref="StumpSweep"/>. That changes only the time taken.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class SplitSearch(NodePatients everyone, bool sweeps, CancellationToken cancellation)
{
    // A split must gain more than rounding could: a unit for each patient, and 1e-12 of all that can be lost.
    private readonly long splitCost = everyone.Count + (1L << (LossTable.Bits - 40));
    private readonly SearchPace alone = new(1, null, cancellation);
    private readonly ConcurrentStack<StumpSweep> idleSweeps = [];

    public BinSplit Best(NodePatients group, int depth, int leastLeaf, SearchPace pace)
    {
        BinSplit best = BinSplit.Leaf(group);
        if (depth == 0 || group.Count / 2 < leastLeaf || best.Cost <= splitCost || group.Losses.Choices == 1)
        {
            return best;
        }

        if (depth == 1)
        {
            return Stumps.Best(group, leastLeaf, splitCost);
        }

        // A shallower tree takes next to no time, and may lose less than a tree of this depth must pay for its splits.
        best = depth > 2 ? Best(group, depth - 1, leastLeaf, alone) : best;
        return depth > 2 && best.Cost < depth * splitCost ? best : BestAtDepth(group, depth, leastLeaf, best, pace);
    }

    private BinSplit BestAtDepth(NodePatients group, int depth, int leastLeaf, BinSplit best, SearchPace pace)
    {
        int[] features = [.. Enumerable.Range(0, group.Features.Length)];
        int[] ordered = Array.FindAll(features, feature => group.Features[feature].Kind != SplitKind.Subsets);
        BinSplit[] subsets = [.. features.Except(ordered).SelectMany(factor => BinSplit.Subsets(group, factor, leastLeaf))];
        bool sweep = depth == 2 && sweeps;
        pace.Expect(subsets.Length + ordered.Sum(feature => sweep ? 1 : LikelyTries(group.Features[feature].BinCount)));
        best = pace.Map(subsets, split => Tried(group, split, depth, leastLeaf)).Aggregate(best, BinSplit.Better);
        return sweep
            ? pace.Map(ordered, feature => BestBySweep(group, feature, leastLeaf, best)).Aggregate(best, BinSplit.Better)
            : BestByBisection(group, ordered, depth, leastLeaf, best, pace);
    }

    private static double LikelyTries(int cuts) => Math.Min(cuts, 2 * Math.Sqrt(cuts));

    private BinSplit BestBySweep(NodePatients group, int feature, int leastLeaf, BinSplit best)
    {
        (int first, int last) = group.CutsOf(feature, leastLeaf);
        if (first > last)
        {
            return best;
        }

        long[] bounds = Sweep(group, feature, leastLeaf);
        bool areExact = leastLeaf == 1 || !Array.Exists(group.Features, binned => binned.EndsInAnySubset(leastLeaf));
        while (true)
        {
            int cut = first;
            for (int other = first + 1; other <= last; other++)
            {
                cut = bounds[other] < bounds[cut] ? other : cut;
            }

            var promising = new BinSplit(feature, cut, Cost: bounds[cut]);
            if (areExact || !promising.Beats(best))
            {
                return BinSplit.Better(best, promising);
            }

            cancellation.ThrowIfCancellationRequested();
            best = BinSplit.Better(best, Tried(group, promising, depth: 2, leastLeaf));
            bounds[cut] = long.MaxValue;
        }
    }

    private long[] Sweep(NodePatients group, int feature, int leastLeaf)
    {
        if (!idleSweeps.TryPop(out StumpSweep? sweep))
        {
            sweep = new StumpSweep(everyone.Count, everyone.Features.Max(binned => binned.BinCount), splitCost, cancellation);
        }

        long[] costs = sweep.Costs(group, group.Features[feature], leastLeaf);
        idleSweeps.Push(sweep);
        return costs;
    }

    /// <summary>Branch and bound: each round tries the middle of every range of cuts that may still hold the best.</summary>
    private BinSplit BestByBisection(NodePatients group, int[] features, int depth, int leastLeaf, BinSplit best, SearchPace pace)
    {
        List<CutRange> ranges = [.. features.Select(feature => CutRange.Whole(group, feature, leastLeaf))];
        while (true)
        {
            ranges = [.. ranges.Select(range => range.Trimmed(best, splitCost)).Where(range => range.Length > 0)];
            if (ranges.Count == 0)
            {
                return best;
            }

            pace.Expect(ranges.Sum(range => LikelyTries(range.Length)));
            (CutCosts Costs, BinSplit Best)[] tried = pace.Map(ranges, range => Probe(group, range, depth, leastLeaf, best));
            best = tried.Select(result => result.Best).Aggregate(BinSplit.Better);
            ranges = [.. ranges.SelectMany((range, index) => range.Around(tried[index].Costs))];
        }
    }

    /// <summary>Tries a range's middle cut. Bounds come from a relaxed least leaf size, and the true one is imposed only if that would win.</summary>
    private (CutCosts Costs, BinSplit Best) Probe(NodePatients group, CutRange range, int depth, int leastLeaf, BinSplit best)
    {
        BinSplit split = range.Middle;
        (NodePatients left, NodePatients right) = group.Divide(split);
        int relaxed = Math.Max(1, leastLeaf - range.Reach(group));
        (long relaxedLeft, long relaxedRight) = (Cost(left, depth - 1, relaxed), Cost(right, depth - 1, relaxed));
        (long onLeft, long onRight) = (relaxedLeft, relaxedRight);
        if (relaxed < leastLeaf && (split with { Cost = onLeft + onRight + splitCost }).Beats(best))
        {
            (onLeft, onRight) = (Cost(left, depth - 1, leastLeaf), Cost(right, depth - 1, leastLeaf));
        }

        return (
            new CutCosts(split.Cut, new SideCost(relaxedLeft, onLeft), new SideCost(relaxedRight, onRight)),
            BinSplit.Better(best, split with { Cost = onLeft + onRight + splitCost })
        );
    }

    private BinSplit Tried(NodePatients group, BinSplit split, int depth, int leastLeaf)
    {
        (NodePatients left, NodePatients right) = group.Divide(split);
        return split with { Cost = Cost(left, depth - 1, leastLeaf) + Cost(right, depth - 1, leastLeaf) + splitCost };
    }

    private long Cost(NodePatients group, int depth, int leastLeaf) => Best(group, depth, leastLeaf, alone).Cost;
}
