namespace Dtr.Core;

/// <summary>What is known at one cut: the cost of the best tree on each side, with no least leaf size.</summary>
internal readonly record struct CutCosts(int Cut, long Left, long Right);

/// <summary>
/// Untried cuts of a feature, between two whose costs are known. A side's cost cannot fall when it gains patients, nor fall by more
/// than their worst losses when it loses them, so those two bound the cost of every cut in the range.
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
        return new CutRange(feature, first, last, new CutCosts(-1, 0, 0), new CutCosts(binned.BinCount - 1, 0, 0), worstBefore);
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
        Math.Max(Before.Left, After.Left - WorstBetween(cut, After.Cut))
        + Math.Max(After.Right, Before.Right - WorstBetween(Before.Cut, cut));

    private long WorstBetween(int lower, int upper) => WorstBefore[upper + 1] - WorstBefore[lower + 1];
}
