namespace Dtr.Benchmarks;

/// <summary>Times workloads in turn, several rounds over, so that a machine's changes of pace touch them all alike.</summary>
internal static class Timing
{
    private const int Rounds = 5;
    private const double SecondsForRun = 0.5;

    /// <summary>Each workload's median microseconds for one unit, in runs of about half a second. NaN for one that is null.</summary>
    public static double[] Microseconds(params Func<int, double>?[] workloads) =>
        Microseconds([.. workloads.Select(workload => (workload, workload is null ? 0 : Calibrate(workload)))]);

    /// <summary>The same in runs of given sizes.</summary>
    public static double[] Microseconds(params (Func<int, double>? Work, int Count)[] runs)
    {
        double[][] rounds =
        [
            .. Enumerable
                .Range(0, Rounds)
                .Select(_ => Array.ConvertAll(runs, run => 1e6 * (run.Work?.Invoke(run.Count) ?? double.NaN) / run.Count)),
        ];
        return [.. runs.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(Rounds / 2))];
    }

    /// <summary>Processor time, which other work on the machine disturbs less than it does the clock.</summary>
    public static Func<int, double> OnProcessor(Action work) =>
        count =>
        {
            TimeSpan before = Environment.CpuUsage.TotalTime;
            for (int i = 0; i < count; i++)
            {
                work();
            }

            return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        };

    private static int Calibrate(Func<int, double> workload)
    {
        int count = 16;
        double seconds;

        // The lesser of two, or compilation or one stall would leave the runs too short to hide their fixed costs.
        while ((seconds = Math.Min(workload(count), workload(count))) < SecondsForRun / 4)
        {
            count *= 3;
        }

        return Math.Max(1, (int)(count * SecondsForRun / seconds / 16)) * 16;
    }
}
