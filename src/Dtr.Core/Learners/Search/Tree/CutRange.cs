namespace Dtr.Core;

/// <summary>What is known of the best tree on one side of a cut.</summary>
/// <param name="Relaxed">Its cost if leaves may be short of the least size by as many patients as nearby cuts would add.</param>
/// <param name="AtLeast">Its cost, or a bound below it.</param>
internal readonly record struct SideCost(long Relaxed, long AtLeast);

/// <summary>What is known at one cut.</summary>
internal readonly record struct CutCosts(int Cut, SideCost Left = default, SideCost Right = default);

/// <summary>
/// Untried cuts of a feature, between two that bound their costs. When a side loses patients, its cost cannot fall by more than their worst
/// losses. When it gains them, its cost cannot fall at all, except that they may let a leaf reach the least size.
/// </summary>
/// <param name="Feature">The feature.</param>
/// <param name="First">The first cut that is still to be tried.</param>
/// <param name="Last">The last.</param>
/// <param name="Before">A cut before the first.</param>
/// <param name="After">A cut after the last.</param>
/// <param name="WorstBefore">For each bin, and the end, the sum of the worst losses of the patients in earlier bins.</param>
internal sealed record CutRange(int Feature, int First, int Last, CutCosts Before, CutCosts After, long[] WorstBefore)
{
    public int Length => Last - First + 1;

    public BinSplit Middle => new(Feature, First + (Length / 2));

    public static CutRange Whole(NodePatients group, int feature, int leastLeaf)
    {
        BinnedFeature binned = group.Features[feature];
        long[] worstBefore = new long[binned.BinCount + 1];
        for (int bin = 0; bin < binned.BinCount; bin++)
        {
            worstBefore[bin + 1] = worstBefore[bin];
            foreach (int patient in binned.PatientsIn(bin))
            {
                worstBefore[bin + 1] += group.Losses.Worst(patient);
            }
        }

        (int first, int last) = group.CutsOf(feature, leastLeaf);
        return new CutRange(feature, first, last, new CutCosts(-1), new CutCosts(binned.BinCount - 1), worstBefore);
    }

    /// <summary>The most patients who change sides between the middle cut and another in the range.</summary>
    public int Reach(NodePatients group)
    {
        ReadOnlySpan<int> ends = group.Features[Feature].Ends;
        return Math.Max(ends[Middle.Cut] - ends[First], ends[Last] - ends[Middle.Cut]);
    }

    public CutRange[] Around(CutCosts tried) =>
        [this with { Last = tried.Cut - 1, After = tried }, this with { First = tried.Cut + 1, Before = tried }];

    /// <summary>Drops the cuts that cannot beat <paramref name="best"/>. The bound is convex, so they are at the ends.</summary>
    public CutRange Trimmed(BinSplit best, long splitCost)
    {
        bool MayWin(int cut) => new BinSplit(Feature, cut, Cost: LeastCost(cut) + splitCost).Beats(best);

        (int first, int last) = (First, Last);
        while (first <= last && !MayWin(first))
        {
            first++;
        }

        while (last > first && !MayWin(last))
        {
            last--;
        }

        return this with
        {
            First = first,
            Last = last,
        };
    }

    private long LeastCost(int cut) =>
        Math.Max(Before.Left.Relaxed, After.Left.AtLeast - WorstBetween(cut, After.Cut))
        + Math.Max(After.Right.Relaxed, Before.Right.AtLeast - WorstBetween(Before.Cut, cut));

    private long WorstBetween(int lower, int upper) => WorstBefore[upper + 1] - WorstBefore[lower + 1];
}
