using Dtr.Core;

namespace Dtr.Facade;

/// <summary>Turns counts of finished resamples, from any thread, into a share of the fit that never falls.</summary>
internal sealed class ResampleProgress
{
    private const int Steps = 1000;

    private readonly Lock turn = new();
    private readonly IProgress<double> progress;
    private readonly long most;
    private long finished;
    private long lastStep;

    private ResampleProgress(IProgress<double> progress, long most) => (this.progress, this.most) = (progress, most);

    /// <summary>Null when nobody listens, or when a double bootstrap makes the total unknown.</summary>
    public static Action<int>? Counter(IProgress<double>? progress, IntervalOptions intervals, int stages)
    {
        bool shrinks = intervals.Kind == IntervalKind.MOutOfN;
        if (progress is null || (shrinks && !intervals.Alpha.HasValue))
        {
            return null;
        }

        // Under m-out-of-n each stage may have a size, and so a set of resamples, of its own.
        return new ResampleProgress(progress, (long)intervals.Resamples * (shrinks ? stages : 1)).Add;
    }

    private void Add(int count)
    {
        lock (turn)
        {
            finished += count;
            long step = Math.Min(Steps - 1, Steps * finished / most);
            if (step > lastStep)
            {
                lastStep = step;
                progress.Report((double)step / Steps);
            }
        }
    }
}
