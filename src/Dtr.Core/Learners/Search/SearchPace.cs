using System.Runtime.ExceptionServices;

namespace Dtr.Core;

/// <summary>Shares the steps of a search among threads, and tells how far it has got.</summary>
internal sealed class SearchPace(int threads, Action<double>? report, CancellationToken cancellation)
{
    private readonly Lock gate = new();
    private double done;
    private double left;

    /// <summary>Says how many more steps there are likely to be.</summary>
    public void Expect(double steps) => left = steps;

    public TResult[] Map<TStep, TResult>(IReadOnlyList<TStep> steps, Func<TStep, TResult> work)
    {
        var results = new TResult[steps.Count];
        int next = -1;
        void Work()
        {
            // Steps differ in length, so each thread takes one at a time.
            for (int step; (step = Interlocked.Increment(ref next)) < steps.Count;)
            {
                cancellation.ThrowIfCancellationRequested();
                results[step] = work(steps[step]);
                CountStep();
            }
        }

        int workers = Math.Min(threads, steps.Count);
        if (workers > 1)
        {
            Together(workers, Work);
        }
        else
        {
            Work();
        }

        return results;
    }

    private static void Together(int workers, Action work)
    {
        try
        {
            Parallel.For(0, workers, _ => work());
        }
        catch (AggregateException failures)
        {
            // The caller should meet a problem or a cancellation just as it would with one thread.
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    private void CountStep()
    {
        if (report is not null)
        {
            lock (gate)
            {
                (done, left) = (done + 1, Math.Max(0, left - 1));
                report(done / (done + left));
            }
        }
    }
}
