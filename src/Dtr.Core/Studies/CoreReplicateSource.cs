using System.Runtime.ExceptionServices;

namespace Dtr.Core;

/// <summary>Runs replicates through Core's estimators on several threads. It takes any model, and any kind of interval.</summary>
/// <param name="threads">The most threads to use.</param>
/// <param name="learner">The learner for flexible parts.</param>
/// <param name="resampler">What runs each replicate's bootstrap, called from all the threads; Core's estimators when null.</param>
internal sealed class CoreReplicateSource(int threads, Maybe<IRegressionLearner> learner, IResampler? resampler)
    : IReplicateSource
{
    private const int MostThreadsForCore = 4;

    /// <summary>The resamples are nearly all of a nested bootstrap's work, so it is named for their back end.</summary>
    public string Name => resampler?.Name ?? "core";

    public void Run(ReplicateJob job, int first, int count, Action<ReplicateBlock> receive, CancellationToken cancellation)
    {
        var replicates = new PlainReplicates(job, learner, resampler, cancellation);
        var queue = new ReplicateQueue(job, first, count);
        ExceptionDispatchInfo? failure = null;
        int workers = Math.Min(Math.Min(threads, MostThreadsForCore * Environment.ProcessorCount), count);
        Thread[] others = [.. Enumerable.Range(1, workers - 1).Select(_ => new Thread(Work))];
        Array.ForEach(others, thread => thread.Start());
        Work();
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                while (Volatile.Read(ref failure) is null && queue.Next() is var (open, index))
                {
                    cancellation.ThrowIfCancellationRequested();
                    replicates.Run(open.Block, index);
                    if (open.FinishOne())
                    {
                        receive(open.Block);
                    }
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }
    }

    public void Dispose() => (resampler as IDisposable)?.Dispose();

    /// <summary>Hands out single replicates, so that even one block of slow fits keeps every thread busy.</summary>
    private sealed class ReplicateQueue(ReplicateJob job, int first, int count)
    {
        private readonly Lock gate = new();
        private OpenBlock? current;
        private int taken;

        public (OpenBlock Open, int Index)? Next()
        {
            lock (gate)
            {
                if (taken == count)
                {
                    return null;
                }

                if (taken % ReplicateBlock.Size == 0)
                {
                    current = new OpenBlock(
                        new ReplicateBlock(job.Methods.Count, job.Estimates)
                        {
                            First = first + taken,
                            Count = Math.Min(ReplicateBlock.Size, count - taken),
                        }
                    );
                }

                return (current!, taken++ % ReplicateBlock.Size);
            }
        }
    }

    private sealed class OpenBlock(ReplicateBlock block)
    {
        private int finished;

        public ReplicateBlock Block => block;

        /// <summary>True for the call that completes the block.</summary>
        public bool FinishOne() => Interlocked.Increment(ref finished) == block.Count;
    }
}
