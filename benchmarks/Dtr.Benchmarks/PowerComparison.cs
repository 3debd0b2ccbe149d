using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Benchmarks;

/// <summary>
/// Prints, as Markdown, the time of a search for a sample size beside that of its replicates at the n found. Both bind the scenario
/// and record their kernel. Its compilation, which both would share, is left out, so the ratio is at its worst.
/// </summary>
internal static class PowerComparison
{
    private const double MostRatio = 5;
    private const int Repeats = 2;

    private static readonly (string Label, string Scenario, PowerAim Aim)[] Cases =
    [
        ("Difference", "smart-nonresponders", new DifferenceAim(["A", "C"], ["B", "C"])),
        ("Coefficient", "smart-nonresponders", new CoefficientAim(2, "1")),
        ("Coefficient, A-learning", "two-decision", new CoefficientAim(2, "S2") { Method = Method.ALearning }),
        ("Best", "smart-everyone", new BestRegimeAim()),
        ("Best set", "smart-nonresponders", new BestRegimeAim { WholeSet = true }),
        ("Regret", "smart-nonresponders", new RegretAim(0.05)),
    ];

    /// <summary>False if some search took more than five times as long.</summary>
    public static bool Print()
    {
        Comparison.Table("Processor seconds on one thread", "Aim", "Scenario", "n", "Search", "10,000 replicates", "Ratio");
        bool holds = true;
        foreach ((string label, string name, PowerAim aim) in Cases)
        {
            Scenario scenario = ScenarioFiles.Load(name);
            var options = new PowerOptions(aim);
            SampleSize Search() => Simulation.Power(scenario, options, new() { Backend = Backend.Cpu, Threads = 1 }).SampleSize;

            int patients = Search().Patients.Value;
            Criterion criterion = Criterion.For(ScenarioCell.Create(scenario), options, CancellationToken.None);
            double[] times = Timing.Microseconds(
                (Timing.OnProcessor(() => Search()), Repeats),
                (Timing.OnProcessor(() => RunOnce(criterion, options, patients)), Repeats)
            );
            Comparison.Row($"{label} | `{name}` | {patients:N0}", times[0] / 1e6, times[1] / 1e6, times[0] / times[1]);
            holds &= times[0] <= MostRatio * times[1];
        }

        return holds;
    }

    /// <summary>The regimes' true means are already in <paramref name="criterion"/>, so only the search pays for them.</summary>
    private static void RunOnce(Criterion criterion, PowerOptions options, int patients)
    {
        ReplicateJob job = criterion.Job with
        {
            Cell = ScenarioCell.Create(criterion.Job.Cell.Scenario with { Patients = patients }),
        };
        using var source = new EngineReplicateSource(new CpuBackend(threads: 1));
        WaldIntervals? wald = job.Intervals is null ? null : new(job.Intervals);
        var tally = new PowerTally(criterion, patients, options.Replicates);
        source.Run(job, 1, options.Replicates, Take, CancellationToken.None);
        tally.Total();

        void Take(ReplicateBlock block)
        {
            wald?.Fill(block);
            tally.Add(block);
        }
    }
}
