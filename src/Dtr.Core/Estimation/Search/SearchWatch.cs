namespace Dtr.Core;

/// <summary>What the searches of one fit run with: their threads, and somewhere to report the share of them all that is done.</summary>
internal sealed class SearchWatch(int threads, IProgress<double>? progress = null)
{
    private readonly Queue<Part> parts = [];

    public int Threads => threads;

    /// <summary>Lists the costs of the searches to come, in order.</summary>
    public void Expect(IReadOnlyList<double> costs)
    {
        (double done, double total) = (0, costs.Sum());
        for (int search = 0; progress is not null && total > 0 && search < costs.Count; search++)
        {
            parts.Enqueue(new Part(progress, done / total, costs[search] / total));
            done += costs[search];
        }
    }

    /// <summary>Where the next search reports the share of itself that is done.</summary>
    public IProgress<double>? Next() => parts.TryDequeue(out Part? part) ? part : null;

    private sealed record Part(IProgress<double> Whole, double Start, double Share) : IProgress<double>
    {
        /// <summary>Only the end of the whole fit reports 1.</summary>
        private const double NearlyDone = 0.999;

        public void Report(double value) => Whole.Report(Math.Min(NearlyDone, Start + (Share * value)));
    }
}
