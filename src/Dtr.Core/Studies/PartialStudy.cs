namespace Dtr.Core;

/// <summary>The work done so far on a study or on one shard of it: what a shard file and a checkpoint hold.</summary>
internal sealed class PartialStudy(Scenario scenario, StudyOptions options, Shard shard, int cells)
{
    public Scenario Scenario { get; } = scenario;

    public StudyOptions Options { get; } = options;

    public Shard Shard { get; } = shard;

    public TallyTree[] Cells { get; } = [.. Enumerable.Range(0, cells).Select(_ => new TallyTree())];

    /// <summary>The first version of Dtr that gave these replicates, and the learner if any. Replicates from different ones are never mixed.</summary>
    public required string Software { get; init; }

    /// <summary>The back ends that have run replicates, in alphabetical order.</summary>
    public List<string> Backends { get; } = [];

    public List<Note> Notes { get; } = [];

    public double Seconds { get; set; }

    /// <summary>The blocks of each cell, over all shards.</summary>
    public int Blocks => ((Options.Replicates - 1) / ReplicateBlock.Size) + 1;

    public bool IsComplete => RemainingReplicates() == 0;

    /// <summary>The blocks of a cell that this shard has still to run.</summary>
    public List<BlockRange> Gaps(int cell) => Cells[cell].Gaps(Shard.Part(cell, Blocks));

    public int ReplicatesIn(BlockRange range) => ReplicatesBefore(range.End) - ReplicatesBefore(range.First);

    /// <summary>The replicates of all cells that belong to this shard.</summary>
    public long TotalReplicates() => Enumerable.Range(0, Cells.Length).Sum(cell => (long)ReplicatesIn(Shard.Part(cell, Blocks)));

    public long RemainingReplicates() => Enumerable.Range(0, Cells.Length).SelectMany(Gaps).Sum(gap => (long)ReplicatesIn(gap));

    /// <summary>Records the back ends that ran some of the replicates, and their notes.</summary>
    public void Credit(IEnumerable<string> backends, IEnumerable<Note> notes)
    {
        Backends.AddRange(backends.Except(Backends).ToArray());
        Backends.Sort(StringComparer.Ordinal);
        Notes.AddRange(notes.Except(Notes).ToArray());
    }

    private int ReplicatesBefore(int block) => (int)Math.Min((long)block * ReplicateBlock.Size, Options.Replicates);
}
