using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>The patients who reach a node, numbered from 0. Dividing a group keeps every feature in order, so nothing is sorted twice.</summary>
/// <param name="patients">Each one's position in the caller's arrays.</param>
/// <param name="losses">Their losses.</param>
/// <param name="features">Their features.</param>
internal sealed class NodePatients(int[] patients, LossTable losses, BinnedFeature[] features)
{
    public int[] Patients => patients;

    public LossTable Losses => losses;

    public BinnedFeature[] Features => features;

    public int Count => patients.Length;

    /// <summary>Each choice's loss if the group were a leaf.</summary>
    public long[] Totals { get; } = losses.Totals();

    /// <summary>The first and last cut of a feature that leave enough patients on both sides.</summary>
    public (int First, int Last) CutsOf(int feature, int leastLeaf)
    {
        ReadOnlySpan<int> ends = features[feature].Ends;
        int first = ends.BinarySearch(leastLeaf);
        int last = ends.BinarySearch(Count - leastLeaf);
        return (first < 0 ? ~first : first, last < 0 ? ~last - 1 : last);
    }

    public (NodePatients Left, NodePatients Right) Divide(BinSplit split) => (Side(split, left: true), Side(split, left: false));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NodePatients Side(BinSplit split, bool left)
    {
        ReadOnlySpan<int> bins = features[split.Feature].Bins;
        int[] members = GC.AllocateUninitializedArray<int>(Count);
        int count = 0;
        for (int patient = 0; patient < bins.Length; patient++)
        {
            members[count] = patient;
            count += split.GoesLeft(bins[patient]) == left ? 1 : 0;
        }

        int[] renumbered = GC.AllocateUninitializedArray<int>(Count);
        int[] kept = GC.AllocateUninitializedArray<int>(count);
        Array.Fill(renumbered, count);
        for (int member = 0; member < count; member++)
        {
            renumbered[members[member]] = member;
            kept[member] = patients[members[member]];
        }

        return new NodePatients(
            kept,
            losses.Among(members.AsSpan(0, count)),
            Array.ConvertAll(features, feature => feature.Among(renumbered, count))
        );
    }
}
