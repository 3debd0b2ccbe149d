namespace Dtr.Core;

/// <summary>
/// The blocks of one cell that are done, merged along a binary tree over their numbers. Two nodes are joined only when they are
/// siblings, so no bit of the result depends on the order in which blocks arrive, or on the machine or the run that made them.
/// </summary>
internal sealed class TallyTree
{
    private readonly List<TallyNode> nodes = [];

    /// <summary>The largest complete subtrees, in order.</summary>
    public IReadOnlyList<TallyNode> Nodes => nodes;

    /// <summary>Adds a node, whose tally may then be modified. False, with nothing changed, when one of its blocks is already here.</summary>
    public bool TryAdd(TallyNode node)
    {
        int place = nodes.Count;
        while (place > 0 && nodes[place - 1].First >= node.End)
        {
            place--;
        }

        if (place > 0 && nodes[place - 1].End > node.First)
        {
            return false;
        }

        nodes.Insert(place, node);
        while (true)
        {
            int left = (nodes[place].First & nodes[place].Blocks) == 0 ? place : place - 1;
            if (
                left < 0
                || left + 1 == nodes.Count
                || nodes[left].End != nodes[left + 1].First
                || nodes[left].Blocks != nodes[left + 1].Blocks
            )
            {
                return true;
            }

            nodes[left].Tally.Append(nodes[left + 1].Tally);
            nodes[left] = nodes[left] with { Blocks = 2 * nodes[left].Blocks };
            nodes.RemoveAt(left + 1);
            place = left;
        }
    }

    /// <summary>The runs of blocks within a range that are not done, in order.</summary>
    public List<BlockRange> Gaps(BlockRange range)
    {
        var gaps = new List<BlockRange>();
        int next = range.First;
        foreach (TallyNode node in nodes)
        {
            if (Math.Min(node.First, range.End) > next)
            {
                gaps.Add(new BlockRange(next, Math.Min(node.First, range.End)));
            }

            next = Math.Max(next, node.End);
        }

        if (next < range.End)
        {
            gaps.Add(new BlockRange(next, range.End));
        }

        return gaps;
    }

    public Tally Total()
    {
        Tally total = nodes[0].Tally.Copy();
        for (int i = 1; i < nodes.Count; i++)
        {
            total.Append(nodes[i].Tally);
        }

        return total;
    }
}

/// <summary>A complete subtree: 2^k consecutive blocks, starting at a multiple of 2^k. Blocks are numbered from 0.</summary>
internal sealed record TallyNode(int First, int Blocks, Tally Tally)
{
    public int End => First + Blocks;
}

/// <summary>The blocks from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal sealed record BlockRange(int First, int End);
