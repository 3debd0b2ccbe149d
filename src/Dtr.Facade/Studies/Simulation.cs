using Dtr.Core;
using Dtr.Gpu;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Runs Monte Carlo studies. Every method throws a <see cref="DtrException"/> for input that cannot be used.</summary>
public static class Simulation
{
    /// <summary>Runs a study on this machine.</summary>
    /// <param name="scenario">How patients are generated, and the model fitted to them.</param>
    /// <param name="options">What to run.</param>
    /// <param name="engine">Where to run it.</param>
    /// <param name="progress">Gets the share done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the study.</param>
    public static StudyReport Run(
        Scenario scenario,
        StudyOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Boundary.Run(() => new StudyReport(new StudyRunner(scenario, options, engine).Run(null, progress, cancellationToken)));

    /// <summary>As <see cref="Run"/>, and hands every replicate's estimates to <paramref name="receive"/>: in order, one call at a time.</summary>
    public static StudyReport Stream(
        Scenario scenario,
        Action<ReplicateResult> receive,
        StudyOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(receive);
        return Boundary.Run(() =>
            new StudyReport(new StudyRunner(scenario, options, engine).Run(receive, progress, cancellationToken))
        );
    }

    /// <summary>As <see cref="Run"/>, keeping its progress in <paramref name="folder"/>, and going on from what a stopped run left there.</summary>
    public static StudyReport RunWithCheckpoint(
        Scenario scenario,
        string folder,
        StudyOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(folder);
        return Boundary.Run(() =>
            new StudyReport(
                new StudyRunner(scenario, options, engine) { CheckpointFolder = folder }.Run(null, progress, cancellationToken)
            )
        );
    }

    /// <summary>Runs one part of a study, and writes it to <paramref name="path"/> for <see cref="Merge"/>.</summary>
    public static void RunShard(
        Scenario scenario,
        Shard shard,
        string path,
        StudyOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(shard);
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() =>
        {
            OutputFile.Check(path);
            var runner = new StudyRunner(scenario, options, engine);
            runner.RefuseOtherStudy(path, shard);
            ShardFile.Write(path, runner.RunShard(shard, null, progress, cancellationToken));
        });
    }

    /// <summary>Combines all of a study's shards into exactly the result of one machine.</summary>
    /// <param name="paths">Their files, or folders in which they are called <c>shard-I-of-N.json</c>.</param>
    /// <exception cref="DtrDataException">One is missing, repeated, damaged, or from another study.</exception>
    public static StudyReport Merge(IEnumerable<string> paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return Boundary.Run(() =>
        {
            var merger = new ShardMerger();
            foreach (string path in paths.SelectMany(ShardFile.Expand))
            {
                merger.Add(path, ShardFile.Read(path));
            }

            PartialStudy merged = merger.Finish();
            return new StudyReport(StudyPlan.Create(merged.Scenario, merged.Options).Summarise(merged));
        });
    }

    /// <summary>Finds by simulation the least n at which a trial has the power wanted.</summary>
    /// <param name="scenario">How patients are generated, and the model fitted to them.</param>
    /// <param name="options">The aim and the target.</param>
    /// <param name="engine">Where to run it.</param>
    /// <param name="progress">Gets an estimate of the share done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static PowerReport Power(
        Scenario scenario,
        PowerOptions options,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(options);
        return Boundary.Run(() =>
        {
            const long UsualFullRuns = 3;
            var plan = new PowerPlan(scenario, options, cancellationToken);
            List<Note> notes = [];
            using var sources = new ReplicateSources(
                engine ?? new(),
                options.Learner,
                UsualFullRuns * options.Replicates,
                notes.Add
            );
            SampleSize found = plan.Run(sources.For, progress);
            return new PowerReport(found with { Notes = Note.Ranked([.. found.Notes, .. notes]) });
        });
    }

    /// <summary>The patients of one replicate, exactly as a study with the same seed and settings generates them.</summary>
    /// <param name="scenario">How patients are generated.</param>
    /// <param name="seed">The study's seed.</param>
    /// <param name="replicate">The replicate's number, from 1.</param>
    /// <param name="settings">Values that replace the scenario's own, for its parameters or for <c>n</c>.</param>
    public static Table Generate(Scenario scenario, long seed = 1, int replicate = 1, IEnumerable<Parameter>? settings = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return Boundary.Run(() =>
            MonteCarlo.Generate(seed, replicate, SweepGrid.Expand(scenario, [.. settings ?? []], [])[0]).Unwrap()
        );
    }

    /// <summary>As <see cref="Generate"/>, for replicates 1 to <paramref name="count"/>. Each is generated when it is asked for.</summary>
    public static IEnumerable<Table> GenerateMany(
        Scenario scenario,
        int count,
        long seed = 1,
        IEnumerable<Parameter>? settings = null
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ScenarioCell cell = Boundary.Run(() => ScenarioCell.Create(SweepGrid.Expand(scenario, [.. settings ?? []], [])[0]));
        return Enumerable.Range(1, count).Select(replicate => Boundary.Run(() => cell.Generate(seed, (uint)replicate)));
    }
}
