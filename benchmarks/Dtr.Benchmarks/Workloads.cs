using System.Diagnostics;
using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Benchmarks;

/// <summary>The work that is timed. Each workload takes a number of replicates or resamples, and gives its seconds.</summary>
internal static class Workloads
{
    public static readonly string[] Scenarios = ["one-decision", "two-decision", "hiv"];

    /// <summary>What the C baseline does: generate, and fit Q- and A-learning.</summary>
    public static readonly StudyOptions FitsOnly = new() { ValuePatients = 0 };

    /// <summary>A whole study through the facade, summaries included.</summary>
    public static Func<int, double> Study(Scenario scenario, StudyOptions options, int threads = 1) =>
        replicates =>
            Time(() =>
                Simulation.Run(
                    scenario,
                    options with
                    {
                        Replicates = replicates,
                    },
                    new EngineOptions { Backend = Backend.Cpu, Threads = threads }
                )
            );

    /// <summary>Replicates alone, from the engine or from Core's plain loop.</summary>
    public static Func<int, double> Replicates(IReplicateSource source, string scenario)
    {
        var job = new ReplicateJob(ScenarioCell.Create(ScenarioFiles.Load(scenario)), FitsOnly.Methods, 1, 0, null);
        return count => Time(() => source.Run(job, 1, count, _ => { }, CancellationToken.None));
    }

    /// <summary>A-learning on resamples of one replicate's patients.</summary>
    public static Func<int, double> Resamples(IResampler resampler, string scenario)
    {
        Cohort cohort = ReplicateFit.Prepare(ScenarioCell.Create(ScenarioFiles.Load(scenario)), 1, 1);
        return count => Time(() => resampler.Run(cohort, Method.ALearning, cohort.Size, count, 1, CancellationToken.None));
    }

    private static double Time(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
