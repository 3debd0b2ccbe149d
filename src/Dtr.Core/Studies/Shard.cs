namespace Dtr.Core;

/// <summary>One of the equal parts into which a study is split, to run on a machine of its own.</summary>
/// <param name="Number">Which part, from 1.</param>
/// <param name="Count">How many parts there are.</param>
public sealed record Shard(int Number, int Count)
{
    internal const int MostShards = 100_000;

    internal static Shard Whole { get; } = new(1, 1);

    internal bool IsValid => Number >= 1 && Number <= Count && Count <= MostShards;

    /// <summary>This shard's part of a cell. The assignment rotates from cell to cell, to balance the shards when a cell has fewer blocks than there are shards.</summary>
    internal BlockRange Part(int cell, int blocks)
    {
        long part = (Number - 1L + cell) % Count;
        return new BlockRange((int)(part * blocks / Count), (int)((part + 1) * blocks / Count));
    }
}
