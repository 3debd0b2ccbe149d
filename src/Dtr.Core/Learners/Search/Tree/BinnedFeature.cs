using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>How a feature's bins may be divided.</summary>
internal enum SplitKind
{
    /// <summary>At any cut in their order.</summary>
    Ordered,

    /// <summary>Into any two sets.</summary>
    Subsets,

    /// <summary>Too many levels to try every subset: into any two sets where the best needs no search, and otherwise at a cut.</summary>
    ManyLevels,
}

/// <summary>A group's patients in order of one feature, in bins that no split divides. No bin is empty.</summary>
internal sealed class BinnedFeature(SplitKind kind, int[] order, int[] bins, int[] ends, int binCount)
{
    public SplitKind Kind => kind;

    public int BinCount => binCount;

    /// <summary>The patients, bin by bin.</summary>
    public ReadOnlySpan<int> Order => order.AsSpan(0, ends[binCount - 1]);

    /// <summary>Each patient's bin.</summary>
    public ReadOnlySpan<int> Bins => bins.AsSpan(0, ends[binCount - 1]);

    /// <summary>How many patients are in each bin and those before it.</summary>
    public ReadOnlySpan<int> Ends => ends.AsSpan(0, binCount);

    /// <summary>Makes a bin of each distinct value. The values are sorted in place.</summary>
    public static BinnedFeature Of(SplitKind kind, double[] values)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        int[] ends = [.. Enumerable.Range(1, values.Length).Where(end => end == values.Length || values[end] != values[end - 1])];
        return Of(kind, order, ends);
    }

    public ReadOnlySpan<int> PatientsIn(int bin) => order.AsSpan(Start(bin), Size(bin));

    public int Size(int bin) => ends[bin] - Start(bin);

    /// <summary>Whether the last split of a branch may divide the bins into any two sets.</summary>
    public bool EndsInAnySubset(int leastLeaf) => kind == SplitKind.Subsets || (kind == SplitKind.ManyLevels && leastLeaf == 1);

    /// <summary>Joins neighbouring bins into no more than <paramref name="most"/>, as equal in size as ties allow.</summary>
    public BinnedFeature Merged(int most)
    {
        List<int> kept = [];
        int count = Order.Length;
        for (int bin = 0; bin < binCount - 1 && kept.Count < most - 1; bin++)
        {
            int start = kept.Count == 0 ? 0 : kept[^1];
            double target = start + ((double)(count - start) / (most - kept.Count));
            if (ends[bin + 1] - target >= target - ends[bin])
            {
                kept.Add(ends[bin]);
            }
        }

        return Of(kind, order, [.. kept, count]);
    }

    /// <summary>The feature for <paramref name="count"/> of the patients. Those left out must have <paramref name="count"/> as their new number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinnedFeature Among(int[] renumbered, int count)
    {
        // Whether a patient stays cannot be predicted, so all are written, and a spare last element takes those who leave.
        int[] newOrder = GC.AllocateUninitializedArray<int>(count + 1);
        int[] newBins = GC.AllocateUninitializedArray<int>(count + 1);
        int[] newEnds = GC.AllocateUninitializedArray<int>(Math.Min(count, binCount) + 1);
        (int position, int kept, int newBin) = (0, 0, 0);
        foreach (int end in Ends)
        {
            int keptBefore = kept;
            for (; position < end; position++)
            {
                int patient = renumbered[order[position]];
                newOrder[kept] = patient;
                newBins[patient] = newBin;
                kept += patient < count ? 1 : 0;
            }

            newEnds[newBin] = kept;
            newBin += kept > keptBefore ? 1 : 0;
        }

        return new BinnedFeature(kind, newOrder, newBins, newEnds, newBin);
    }

    private static BinnedFeature Of(SplitKind kind, int[] order, int[] ends)
    {
        int[] bins = new int[ends[^1]];
        for (int position = 0, bin = 0; position < bins.Length; position++)
        {
            bin += position == ends[bin] ? 1 : 0;
            bins[order[position]] = bin;
        }

        return new BinnedFeature(kind, order, bins, ends, ends.Length);
    }

    private int Start(int bin) => bin == 0 ? 0 : ends[bin - 1];
}
