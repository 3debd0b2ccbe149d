using System.Diagnostics;

namespace Dtr.Core;

/// <summary>Monte Carlo studies with Core alone. The facade runs the same studies on the engine, hundreds of times faster.</summary>
public static class MonteCarlo
{
    /// <summary>Runs a study with the plain estimators, on all cores.</summary>
    public static Result<Study> Run(StudyOptions options, Scenario scenario) =>
        Results.Catch(() =>
        {
            long started = Stopwatch.GetTimestamp();
            StudyPlan plan = StudyPlan.Create(scenario, options);
            PartialStudy partial = plan.Start(Shard.Whole);
            using var source = new CoreReplicateSource(Environment.ProcessorCount, options.Learner, null);
            new StudyRun(plan, partial).Run(_ => source, started, CancellationToken.None);
            return plan.Summarise(partial);
        });

    /// <summary>Finds the least n with the power wanted, with the plain estimators, on all cores.</summary>
    public static Result<SampleSize> Power(PowerOptions options, Scenario scenario) =>
        Results.Catch(() =>
        {
            using var source = new CoreReplicateSource(Environment.ProcessorCount, options.Learner, null);
            return new PowerPlan(scenario, options, CancellationToken.None).Run(_ => source, null);
        });

    /// <summary>The patients of one replicate, numbered from 1, exactly as a study with that seed generates them.</summary>
    public static Result<Table> Generate(long seed, int replicate, Scenario scenario) =>
        Results.Catch(() =>
            replicate >= 1
                ? ScenarioCell.Create(scenario).Generate(seed, (uint)replicate)
                : throw ProblemException.Usage("Replicates are numbered from 1.")
        );
}
