using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Benchmarks;

/// <summary>Prints, as Markdown, the tables of docs/performance.md.</summary>
internal static class Comparison
{
    public static void Print(string? tool)
    {
        Console.WriteLine(
            $"{Processor()}, {Environment.ProcessorCount} cores, {new CpuBackend().Width} lanes, {RuntimeInformation.FrameworkDescription}"
        );

        // First, while the peak is this study's own.
        PrintMemory();

        string? baseline = Programs.CompileBaseline("handtuned", X86Base.IsSupported ? ["-mprefer-vector-width=512"] : []);
        string? fourLanes = Avx2.IsSupported ? Programs.CompileBaseline("handtuned4", "-DFOUR_LANES") : null;
        string? best = Avx512F.IsSupported ? baseline : fourLanes ?? baseline;
        PrintReplicates(baseline, fourLanes, best);
        if (tool is not null)
        {
            PrintTool(tool, best);
        }

        PrintBootstrap(best);
        PrintExtras();
        PrintScaling();
    }

    private static void PrintMemory()
    {
        double seconds = Workloads.Study(ScenarioFiles.Load("one-decision"), Workloads.FitsOnly, Environment.ProcessorCount)(
            10_000_000
        );
        using Process process = Process.GetCurrentProcess();
        Table("Memory, on all cores", "Study", "Seconds", "Peak MB");
        Row("10 million one-decision replicates", seconds, process.PeakWorkingSet64 / 1e6);
    }

    private static void PrintReplicates(string? baseline, string? fourLanes, string? best)
    {
        Table(
            "Microseconds a replicate, on one core",
            "Scenario",
            "Engine",
            "C",
            "C, four lanes",
            "Core",
            "Engine / best C",
            "Core / engine"
        );
        foreach (string name in Workloads.Scenarios)
        {
            using var plain = new CoreReplicateSource(1, default, null);
            double[] times = Timing.Microseconds(
                Workloads.Study(ScenarioFiles.Load(name), Workloads.FitsOnly),
                Programs.Baseline(baseline, name),
                Programs.Baseline(fourLanes, name),
                Workloads.Replicates(plain, name)
            );
            Row(name, [.. times, times[0] / times[best == baseline ? 1 : 2], times[3] / times[0]]);
        }
    }

    private static void PrintTool(string tool, string? baseline)
    {
        Table(
            "Seconds for a new process on one core, compilation included",
            "Scenario",
            "Replicates",
            "dtr",
            "Best C",
            "Ratio",
            "dtr, 64 replicates"
        );
        foreach ((string name, int count) in Workloads.Scenarios.Zip([600_000, 300_000, 70_000]))
        {
            double[] times = Timing.Microseconds(
                (Programs.Tool(tool, name), count),
                (Programs.Baseline(baseline, name), count),
                (Programs.Tool(tool, name), 64)
            );
            Row(name, count, times[0] * count / 1e6, times[1] * count / 1e6, times[0] / times[1], times[2] * 64 / 1e6);
        }
    }

    private static void PrintBootstrap(string? baseline)
    {
        using var engine = new EngineResampler(new FitOptions(), new EngineOptions { Backend = Backend.Cpu, Threads = 1 });
        double[] times = Timing.Microseconds(
            Workloads.Resamples(engine, "hiv"),
            Workloads.Resamples(new CoreResampler(new FitOptions(), 1), "hiv"),
            Programs.Baseline(baseline, "hiv")
        );
        Table("Microseconds a resample, on one core", "Case", "Engine", "Core", "A replicate in the best C", "Engine / C");
        Row("hiv, A-learning", [.. times, times[0] / times[2]]);
    }

    private static void PrintExtras()
    {
        Table(
            "Microseconds a replicate with more asked of it, on one core",
            "Scenario",
            "Fits",
            "With values",
            "With sandwich",
            "With small-sample sandwich"
        );
        StudyOptions[] options =
        [
            Workloads.FitsOnly,
            new(),
            Workloads.FitsOnly with
            {
                Intervals = new IntervalOptions(),
            },
            Workloads.FitsOnly with
            {
                Intervals = new IntervalOptions { SmallSample = true },
            },
        ];
        foreach (string name in Workloads.Scenarios)
        {
            Row(name, Timing.Microseconds([.. options.Select(asked => Workloads.Study(ScenarioFiles.Load(name), asked))]));
        }
    }

    private static void PrintScaling()
    {
        Scenario scenario = ScenarioFiles.Load("two-decision");
        Func<int, double> study = Workloads.Study(scenario, Workloads.FitsOnly);
        double[] threads = Timing.Microseconds(
            (study, 200_000),
            (Workloads.Study(scenario, Workloads.FitsOnly, threads: 2), 200_000)
        );
        Table("Microseconds a two-decision replicate, by threads", "Replicates", "One", "Two", "Speed-up");
        Row("200,000", [.. threads, threads[0] / threads[1]]);

        int[] counts = [10_000, 100_000, 500_000];
        Table("Microseconds a two-decision replicate, by replicates", ["n", .. counts.Select(count => $"{count:N0}")]);
        Row("200", Timing.Microseconds([.. counts.Select(count => ((Func<int, double>?)study, count))]));

        int[] sizes = [200, 1_000, 10_000, 100_000];
        double[] times = Timing.Microseconds([
            .. sizes.Select(n => Workloads.Study(scenario with { Patients = n }, Workloads.FitsOnly)),
        ]);
        Table("Nanoseconds a patient, by n", ["Scenario", .. sizes.Select(n => $"{n:N0}")]);
        Row("two-decision", [.. times.Zip(sizes, (time, n) => 1e3 * time / n)]);
    }

    private static string Processor() =>
        (File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [])
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            ?.Split(':')[1]
            .Trim()
        ?? RuntimeInformation.ProcessArchitecture.ToString();

    public static void Table(string title, params string[] headings) =>
        Console.WriteLine($"\n{title}:\n\n| {string.Join(" | ", headings)} |\n|{string.Concat(headings.Select(_ => " --- |"))}");

    public static void Row(string label, params double[] figures) =>
        Console.WriteLine($"| {label} | {string.Join(" | ", figures.Select(Figure))} |");

    private static string Figure(double value) =>
        double.IsNaN(value) ? "-"
        : value < 10 ? $"{value:F2}"
        : value < 100 ? $"{value:F1}"
        : $"{value:N0}";
}
