namespace Dtr.Gpu;

/// <summary>
/// Keeps launches short, from the times of earlier ones. The first batch is small and runs a pass at a time. Later batches grow until
/// the slowest pass takes <see cref="TargetSeconds"/>, and quicker passes share a launch.
/// </summary>
/// <param name="passes">The passes of the kernel.</param>
/// <param name="fewestLanes">The lanes that the device runs side by side, so that fewer would finish no sooner.</param>
/// <param name="mostLanes">The lanes that its memory holds.</param>
internal sealed class Pace(int passes, int fewestLanes, int mostLanes)
{
    /// <summary>Far below the two seconds after which a desktop driver resets the GPU, and far above the cost of launching.</summary>
    public const double TargetSeconds = 0.1;

    private const int FastestGrowth = 8;

    // The latest time of each pass for one lane; infinite until it has run.
    private readonly double[] secondsForLane = Core.Vectors.Filled(passes, double.PositiveInfinity);

    /// <summary>The lanes of the next batch.</summary>
    public int Lanes { get; private set; } = Math.Min(fewestLanes, mostLanes);

    /// <summary>Where a launch that starts at <paramref name="firstPass"/> should stop.</summary>
    public int EndOfLaunch(int firstPass)
    {
        double seconds = secondsForLane[firstPass] * Lanes;
        int end = firstPass + 1;
        while (end < secondsForLane.Length && (seconds += secondsForLane[end] * Lanes) <= TargetSeconds)
        {
            end++;
        }

        return end;
    }

    /// <summary>Shares the time of a launch among its passes, in the proportions seen before.</summary>
    public void Record(Launch launch, double seconds)
    {
        Span<double> times = secondsForLane.AsSpan(launch.FirstPass..launch.EndPass);
        double expected = 0;
        foreach (double pass in times)
        {
            expected += pass;
        }

        foreach (ref double pass in times)
        {
            double share = expected is > 0 and < double.PositiveInfinity ? pass / expected : 1.0 / times.Length;
            pass = share * seconds / launch.Lanes;
        }
    }

    public void FinishBatch()
    {
        double wanted = Math.Min(TargetSeconds / secondsForLane.Max(), (double)Lanes * FastestGrowth);
        Lanes = (int)Math.Min(Math.Max(1, Math.Floor(wanted / fewestLanes)) * fewestLanes, mostLanes);
    }
}
