using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>The best tree of one split, a stump, by one pass over each feature.</summary>
internal static class Stumps
{
    public static BinSplit Best(NodePatients group, int leastLeaf, long splitCost)
    {
        BinSplit best = BinSplit.Leaf(group);
        for (int feature = 0; feature < group.Features.Length; feature++)
        {
            BinSplit? found = group.Features[feature].EndsInAnySubset(leastLeaf)
                ? BestSubset(group, feature, leastLeaf)
                : BestCut(group, feature, leastLeaf);
            if (found is BinSplit split)
            {
                best = BinSplit.Better(best, split with { Cost = split.Cost + splitCost });
            }
        }

        return best;
    }

    /// <summary>The two choices that lose least if each row has the better of them, and that loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int First, int Second, long Loss) BestPair(LossTable rows)
    {
        (int First, int Second, long Loss) best = (0, 0, long.MaxValue);
        for (int first = 0; first < rows.Choices; first++)
        {
            for (int second = first + 1; second < rows.Choices; second++)
            {
                long loss = 0;
                for (int row = 0; row < rows.Count && loss < best.Loss; row++)
                {
                    loss += Math.Min(rows[row][first], rows[row][second]);
                }

                best = loss < best.Loss ? (first, second, loss) : best;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BinSplit? BestCut(NodePatients group, int feature, int leastLeaf)
    {
        ReadOnlySpan<int> order = group.Features[feature].Order;
        ReadOnlySpan<int> ends = group.Features[feature].Ends;
        (int first, int last) = group.CutsOf(feature, leastLeaf);
        long[] left = new long[group.Losses.Choices];
        (int bestCut, long leastLoss) = (-1, long.MaxValue);
        for (int cut = first, position = 0; cut <= last; cut++)
        {
            for (; position < ends[cut]; position++)
            {
                group.Losses.AddTo(left, order[position]);
            }

            long loss = LossOfLeaves(left, group.Totals);
            if (loss < leastLoss)
            {
                (bestCut, leastLoss) = (cut, loss);
            }
        }

        return bestCut < 0 ? null : new BinSplit(feature, bestCut, Cost: leastLoss);
    }

    private static BinSplit? BestSubset(NodePatients group, int feature, int leastLeaf)
    {
        // Once the two leaves' choices are fixed, each level goes to the one that suits it. Only a least size can forbid that.
        BinnedFeature factor = group.Features[feature];
        LossTable levels = group.Losses.ByBin(factor);
        (int first, int second, long loss) = BestPair(levels);
        bool[] leftBins = [.. Enumerable.Range(0, levels.Count).Select(level => levels[level][first] <= levels[level][second])];
        int onLeft = Enumerable.Range(0, levels.Count).Sum(level => leftBins[level] ? factor.Size(level) : 0);
        if (loss == group.Totals.Min())
        {
            return null;
        }

        return Math.Min(onLeft, group.Count - onLeft) >= leastLeaf
            ? new BinSplit(feature, 0, leftBins, loss)
            : BestLargeSubset(group, feature, levels, leastLeaf);
    }

    private static BinSplit? BestLargeSubset(NodePatients group, int feature, LossTable levels, int leastLeaf)
    {
        BinSplit? best = null;
        long[] left = new long[levels.Choices];
        foreach (BinSplit split in BinSplit.Subsets(group, feature, leastLeaf))
        {
            Array.Clear(left);
            for (int level = 0; level < levels.Count; level++)
            {
                if (split.GoesLeft(level))
                {
                    levels.AddTo(left, level);
                }
            }

            BinSplit tried = split with { Cost = LossOfLeaves(left, group.Totals) };
            best = BinSplit.Better(best ?? tried, tried);
        }

        return best;
    }

    /// <summary>The loss when each side of a split makes its best choice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long LossOfLeaves(ReadOnlySpan<long> left, ReadOnlySpan<long> totals)
    {
        (long onLeft, long onRight) = (long.MaxValue, long.MaxValue);
        int choice = 0;
        if (left.Length >= 2 * Vector<long>.Count)
        {
            (Vector<long> lefts, Vector<long> rights) = (new(onLeft), new(onRight));
            for (; choice <= left.Length - Vector<long>.Count; choice += Vector<long>.Count)
            {
                var losses = new Vector<long>(left[choice..]);
                lefts = Vector.Min(lefts, losses);
                rights = Vector.Min(rights, new Vector<long>(totals[choice..]) - losses);
            }

            for (int lane = 0; lane < Vector<long>.Count; lane++)
            {
                (onLeft, onRight) = (Math.Min(onLeft, lefts[lane]), Math.Min(onRight, rights[lane]));
            }
        }

        for (; choice < left.Length; choice++)
        {
            (onLeft, onRight) = (Math.Min(onLeft, left[choice]), Math.Min(onRight, totals[choice] - left[choice]));
        }

        return onLeft + onRight;
    }
}
