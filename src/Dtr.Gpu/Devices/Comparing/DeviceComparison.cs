using System.Diagnostics;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Runs that many lanes. What it returns lists their statuses and estimates, and is not timed.</summary>
internal delegate Func<double[]> TrialWork(IBackend backend, int lanes, CancellationToken cancellation);

/// <summary>One kind of batched work.</summary>
internal sealed record Trial(string Name, TrialWork Run);

/// <summary>How one trial went on the CPU and on a device.</summary>
/// <param name="Name">The work.</param>
/// <param name="Numbers">How many results were compared.</param>
/// <param name="Different">How many of them are not the same to the last bit.</param>
/// <param name="LargestDifference">Relative to the CPU's result, or absolute where that is below 1.</param>
/// <param name="CpuSeconds">The CPU's time, once compiled.</param>
/// <param name="DeviceSeconds">The device's time, once compiled, with all copying.</param>
/// <param name="CompileSeconds">The device's time for a first run of one lane, which is nearly all compilation.</param>
internal sealed record TrialResult(
    string Name,
    int Numbers,
    int Different,
    double LargestDifference,
    double CpuSeconds,
    double DeviceSeconds,
    double CompileSeconds
)
{
    public bool Agrees => LargestDifference <= DeviceComparison.Tolerance;
}

/// <summary>The same work on the CPU and on a device, compared for results and for speed.</summary>
internal sealed record DeviceComparison(DeviceInfo Device, int Threads, int Lanes, ValueList<TrialResult> Trials)
{
    public const double Tolerance = 1e-9;

    public const int MostLanes = 1_000_000;

    // Enough to fill a GPU's multiprocessors.
    private const int LanesForProcessor = 1024;

    public bool Agrees => Trials.All(trial => trial.Agrees);

    public static DeviceComparison Run(
        EngineOptions options,
        Maybe<int> lanes,
        IReadOnlyList<Trial> trials,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        DeviceInfo device = BackendChoice.ChooseRival(options, Drivers.Survey);
        int count = lanes.Or(Math.Clamp(device.Processors * LanesForProcessor, 1, MostLanes));
        using IBackend rival = BackendChoice.OpenDevice(device);
        using var cpu = new CpuBackend(options.ThreadCount);
        var results = new List<TrialResult>();
        foreach (Trial trial in trials)
        {
            results.Add(Compare(trial, cpu, rival, count, cancellation));
            progress?.Report((double)results.Count / trials.Count);
        }

        return new DeviceComparison(device, options.ThreadCount, count, [.. results]);
    }

    public static TrialResult Compare(Trial trial, IBackend cpu, IBackend rival, int lanes, CancellationToken cancellation)
    {
        Time(cpu, 1);
        (_, double compileSeconds) = Time(rival, 1);
        (double[] expected, double cpuSeconds) = Time(cpu, lanes);
        (double[] actual, double deviceSeconds) = Time(rival, lanes);
        double[] differences = [.. expected.Zip(actual, Difference)];
        int different = differences.Count(difference => difference > 0);
        return new TrialResult(
            trial.Name,
            expected.Length,
            different,
            differences.Max(),
            cpuSeconds,
            deviceSeconds,
            compileSeconds
        );

        (double[] Results, double Seconds) Time(IBackend backend, int count)
        {
            long start = Stopwatch.GetTimestamp();
            Func<double[]> list = trial.Run(backend, count, cancellation);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            return (list(), seconds);
        }
    }

    private static double Difference(double expected, double actual) =>
        expected.Equals(actual) ? 0
        : double.IsFinite(expected) && double.IsFinite(actual) ? Math.Abs(actual - expected) / Math.Max(1, Math.Abs(expected))
        : double.PositiveInfinity;
}
