using System.Numerics;
using FsCheck.Xunit;

namespace Dtr.Core.Tests;

public class TallyTreeTests
{
    [Property(Replay = "(3,5)", MaxTest = 60)]
    public void The_total_has_the_same_bits_in_any_order_and_any_split(byte size, byte parts, int seed)
    {
        (int blocks, int shards) = (size + 1, (parts % 9) + 1);
        int[] order = [.. Enumerable.Range(0, blocks)];
        Moments expected = Grow(order).Total().OptimalValue;
        new Random(seed).Shuffle(order);

        var merged = new TallyTree();
        foreach (int number in Enumerable.Range(1, shards).Reverse())
        {
            BlockRange part = new Shard(number, shards).Part(cell: size, blocks);
            Assert.All(Grow(order.Where(block => block >= part.First && block < part.End)).Nodes, node =>
                Assert.True(merged.TryAdd(node))
            );
        }

        Assert.Equal(expected, Grow(order).Total().OptimalValue);
        Assert.Equal(expected, merged.Total().OptimalValue);
        Assert.Equal(BitOperations.PopCount((uint)blocks), merged.Nodes.Count);
    }

    [Fact]
    public void A_block_is_never_counted_twice()
    {
        TallyTree tree = Grow([0, 1, 2, 3, 6]);

        Assert.False(tree.TryAdd(Leaf(2)));
        Assert.False(tree.TryAdd(Leaf(6)));
        Assert.False(tree.TryAdd(Leaf(4) with { Blocks = 4 }));
        Assert.Equal(15, tree.Total().OptimalValue.Count);
    }

    [Fact]
    public void The_gaps_are_the_blocks_not_yet_done()
    {
        TallyTree tree = Grow([2, 3, 6, 11]);

        Assert.Equal([new(0, 2), new(4, 6), new(7, 9)], tree.Gaps(new BlockRange(0, 9)));
        Assert.Equal([new(4, 5)], tree.Gaps(new BlockRange(3, 5)));
        Assert.Empty(tree.Gaps(new BlockRange(2, 4)));
    }

    private static TallyTree Grow(IEnumerable<int> blocks)
    {
        var tree = new TallyTree();
        Assert.All(blocks, block => Assert.True(tree.TryAdd(Leaf(block))));
        return tree;
    }

    private static TallyNode Leaf(int block) =>
        new(block, 1, new Tally(1, 1) { OptimalValue = Moments.Of([Math.Sin(block), Math.Exp(block % 7), 1.0 / (block + 3)]) });
}
