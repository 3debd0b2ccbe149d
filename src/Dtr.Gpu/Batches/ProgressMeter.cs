namespace Dtr.Gpu;

/// <summary>Counts finished data sets from any thread, and reports each further hundredth, in order.</summary>
internal sealed class ProgressMeter(IProgress<double>? progress, long total)
{
    private const int Steps = 100;

    private readonly Lock gate = new();
    private long done;

    public void Add(int count)
    {
        if (progress is null)
        {
            return;
        }

        lock (gate)
        {
            long before = done * Steps / total;
            done += count;
            if (done * Steps / total > before)
            {
                progress.Report((double)done / total);
            }
        }
    }
}
