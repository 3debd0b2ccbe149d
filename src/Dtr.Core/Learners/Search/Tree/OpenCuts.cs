using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dtr.Core;

/// <summary>Keeps open, in some lanes of a tree, just the cuts that leave enough patients on both sides, as patients come or go.</summary>
internal sealed class OpenCuts(PrefixTree tree, Vector256<long> lanes, int binCount, int leastLeaf)
{
    private readonly int[] counts = new int[binCount];
    private readonly bool[] isOpen = new bool[binCount];

    // The open cuts run from first to last. Each end moves one way as a side grows or shrinks, so a sweep moves it little in all.
    private int first = binCount - 1;
    private int last;
    private int upToFirst;
    private int afterLast;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int bin, int patients)
    {
        counts[bin] += patients;
        upToFirst += bin <= first ? patients : 0;
        afterLast += bin > last ? patients : 0;
    }

    /// <summary>Opens and closes cuts to suit the patients now here, refreshing the tree for each if asked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(bool refresh)
    {
        (int oldFirst, int oldLast) = (first, last);
        while (first < binCount - 1 && upToFirst < leastLeaf)
        {
            upToFirst += counts[++first];
        }

        while (first > 0 && upToFirst - counts[first] >= leastLeaf)
        {
            upToFirst -= counts[first--];
        }

        while (last >= 0 && afterLast < leastLeaf)
        {
            afterLast += counts[last--];
        }

        while (last < binCount - 1 && afterLast - counts[last + 1] >= leastLeaf)
        {
            afterLast -= counts[++last];
        }

        Review(Math.Min(first, oldFirst), Math.Max(first, oldFirst), refresh);
        Review(Math.Min(last, oldLast) + 1, Math.Max(last, oldLast) + 1, refresh);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Review(int from, int until, bool refresh)
    {
        for (int cut = from; cut < until; cut++)
        {
            if (isOpen[cut] != (first <= cut && cut <= last))
            {
                isOpen[cut] = !isOpen[cut];
                tree.SetOpen(cut, lanes, isOpen[cut]);
                if (refresh)
                {
                    tree.Refresh(cut);
                }
            }
        }
    }
}
