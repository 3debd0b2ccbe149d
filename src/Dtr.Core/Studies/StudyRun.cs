using System.Diagnostics;

namespace Dtr.Core;

/// <summary>Runs the replicates that a partial study lacks, and adds them to it.</summary>
internal sealed class StudyRun(StudyPlan plan, PartialStudy partial)
{
    /// <summary>The most of a run's time that saving may take, when the disk is slow or the study has many cells.</summary>
    private const double SavingShare = 0.05;

    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private long total;
    private long done;
    private long clock;

    // Zero at first: the first block is saved at once, so that a place that cannot be written to costs no work.
    private TimeSpan saveAfter;

    public IProgress<double>? Progress { get; init; }

    /// <summary>Gets every replicate of this run, in order, on one thread at a time.</summary>
    public Action<ReplicateResult>? Receive { get; init; }

    /// <summary>Stores the partial study, which nothing changes meanwhile: now and then, at the end, and when the run is stopped.</summary>
    public Action<PartialStudy>? Save { get; init; }

    /// <param name="sourceFor">What runs each cell's replicates.</param>
    /// <param name="started">The <see cref="Stopwatch"/> timestamp from which this run's time counts.</param>
    /// <param name="cancellation">Stops the run.</param>
    public void Run(Func<ReplicateJob, IReplicateSource> sourceFor, long started, CancellationToken cancellation)
    {
        clock = started;
        total = partial.TotalReplicates();
        done = total - partial.RemainingReplicates();
        try
        {
            for (int cell = 0; cell < plan.Cells.Count; cell++)
            {
                foreach (BlockRange gap in partial.Gaps(cell))
                {
                    cancellation.ThrowIfCancellationRequested();
                    RunRange(sourceFor, cell, gap, cancellation);
                }
            }
        }
        catch (OperationCanceledException)
        {
            Checkpoint();
            throw;
        }

        Checkpoint();
    }

    private void RunRange(
        Func<ReplicateJob, IReplicateSource> sourceFor,
        int cell,
        BlockRange range,
        CancellationToken cancellation
    )
    {
        int first = (range.First * ReplicateBlock.Size) + 1;
        BlockTallier tallier = plan.Tallier(cell);
        ReplicateOrderer? orderer = Receive is null ? null : new(cell, first, plan.Options, Receive);
        ReplicateJob job = plan.Job(cell);
        IReplicateSource source = sourceFor(job);
        WaldIntervals? wald = WaldIntervals.For(job, source);
        partial.Credit([source.Name], []);
        source.Run(job, first, partial.ReplicatesIn(range), Take, cancellation);

        void Take(ReplicateBlock block)
        {
            wald?.Fill(block);
            Tally tally = tallier.Tally(block);
            orderer?.Add(block);
            Add(cell, new TallyNode((block.First - 1) / ReplicateBlock.Size, 1, tally), block.Count);
        }
    }

    private void Add(int cell, TallyNode node, int replicates)
    {
        lock (gate)
        {
            if (!partial.Cells[cell].TryAdd(node))
            {
                throw new InvalidOperationException("A block of replicates was run twice.");
            }

            // A report for each thousandth is enough for any bar, and Progress<T> queues a work item for every one.
            long before = done * 1000 / total;
            done += replicates;
            if (done * 1000 / total > before)
            {
                Progress?.Report((double)done / total);
            }

            if (Save is not null && Stopwatch.GetElapsedTime(clock) >= saveAfter)
            {
                Checkpoint();
            }
        }
    }

    private void Checkpoint()
    {
        long now = Stopwatch.GetTimestamp();
        partial.Seconds += Stopwatch.GetElapsedTime(clock, now).TotalSeconds;
        clock = now;
        Save?.Invoke(partial);
        saveAfter = TimeSpan.FromTicks(Math.Max(SaveInterval.Ticks, (Stopwatch.GetElapsedTime(now) / SavingShare).Ticks));
    }
}
