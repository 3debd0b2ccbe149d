using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dtr.Core;

/// <summary>
/// A segment tree that keeps the greatest sum of bins 0 to c, over the cuts c that are open, as the bins change.
/// Each of its four lanes is a separate problem.
/// </summary>
internal sealed class PrefixTree
{
    private const int CacheLine = 64;

    /// <summary>Stands for a closed cut: adding any sum of losses to it leaves it below every real sum, and cannot overflow.</summary>
    private const long ClosedSum = -(1L << (LossTable.Bits + 2));

    private readonly long[] storage;
    private readonly int offset;
    private int bins;
    private int firstLeaf;

    public PrefixTree(int mostBins)
    {
        // A node fills a cache line, and is slow to write and read back if it lies across two.
        int nodes = 2 * (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, mostBins));
        storage = GC.AllocateUninitializedArray<long>((nodes + 1) * (CacheLine / sizeof(long)), pinned: true);
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(long);
    }

    public static Vector256<long> Closed => Vector256.Create(ClosedSum);

    /// <summary>The greatest sum at an open cut, as of the last refresh.</summary>
    public Vector256<long> Greatest => Nodes[1].Greatest;

    public int Height => BitOperations.Log2((uint)firstLeaf);

    /// <summary>Node 1 is the root, and node i has children 2i and 2i + 1.</summary>
    private Span<Node> Nodes => MemoryMarshal.Cast<long, Node>(storage.AsSpan(offset));

    /// <summary>Starts again with empty bins.</summary>
    public void Reset(int binCount, bool open)
    {
        bins = binCount;
        firstLeaf = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, binCount));
        Nodes.Slice(firstLeaf, bins).Fill(new Node { Greatest = open ? default : Closed });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int bin, Vector256<long> change)
    {
        ref Node leaf = ref Nodes[firstLeaf + bin];
        leaf.Sum += change;
        leaf.Greatest += change;
    }

    /// <summary>Opens or closes the cut after a bin, in the lanes whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetOpen(int bin, Vector256<long> lanes, bool open)
    {
        ref Node leaf = ref Nodes[firstLeaf + bin];
        leaf.Greatest = Vector256.ConditionalSelect(lanes, open ? leaf.Sum : Closed, leaf.Greatest);
    }

    /// <summary>Takes in a change to one bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Refresh(int bin)
    {
        ref Node nodes = ref MemoryMarshal.GetReference(Nodes);
        for (nuint parent = (nuint)(firstLeaf + bin) / 2; parent > 0; parent /= 2)
        {
            Join(ref nodes, parent);
        }
    }

    /// <summary>Takes in changes to any bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RefreshAll()
    {
        Span<Node> nodes = Nodes;
        for (int first = firstLeaf, used = bins; first > 1; first /= 2, used = (used + 1) / 2)
        {
            if (used % 2 == 1)
            {
                nodes[first + used] = new Node { Greatest = Closed };
            }

            for (int parent = first / 2; parent < (first + used + 1) / 2; parent++)
            {
                Join(ref nodes[0], (nuint)parent);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(ref Node nodes, nuint parent)
    {
        ref Node left = ref Unsafe.Add(ref nodes, 2 * parent);
        ref Node right = ref Unsafe.Add(ref left, 1);
        ref Node joined = ref Unsafe.Add(ref nodes, parent);
        Vector256<long> leftSum = left.Sum;
        joined.Greatest = Vector256.Max(left.Greatest, leftSum + right.Greatest);
        joined.Sum = leftSum + right.Sum;
    }

    private struct Node
    {
        public Vector256<long> Sum;
        public Vector256<long> Greatest;
    }
}
