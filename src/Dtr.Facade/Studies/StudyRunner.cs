using System.Diagnostics;
using Dtr.Core;
using Dtr.Gpu;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Runs one study, or one shard of it, on the chosen back end and from its checkpoint if it has one.</summary>
internal sealed class StudyRunner
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly EngineOptions engine;

    public StudyRunner(Scenario scenario, StudyOptions? options, EngineOptions? engine)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        Plan = StudyPlan.Create(scenario, options ?? new StudyOptions());
        this.engine = engine ?? new EngineOptions();
    }

    public StudyPlan Plan { get; }

    public string? CheckpointFolder { get; init; }

    /// <summary>Makes a folder, with a message of ours when that fails.</summary>
    public static void CreateFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw ProblemException.Environment($"Cannot make the folder '{folder}': {exception.Message}");
        }
    }

    /// <summary>Reads a stored part of a study, and refuses it unless it is the part that <paramref name="expected"/> describes.</summary>
    public static PartialStudy ReadMatching(string path, PartialStudy expected)
    {
        PartialStudy stored = ShardFile.Read(path);
        string? difference = ShardMerger.Difference(stored, expected)
            ?? (stored.Shard == expected.Shard ? null : "another split into shards");
        return difference is null
            ? stored
            : throw ProblemException.Data(
                $"'{path}' belongs to another study: it has {difference}. Choose another folder, or empty that one."
            );
    }

    /// <summary>Shards of different studies have the same default names, so one must not replace another's hours of work.</summary>
    public void RefuseOtherStudy(string path, Shard shard)
    {
        if (File.Exists(path) && Results.Catch(() => ShardFile.Read(path)) is Success<PartialStudy>)
        {
            ReadMatching(path, Plan.Start(shard));
        }
    }

    public Study Run(Action<ReplicateResult>? receive, IProgress<double>? progress, CancellationToken cancellation) =>
        Plan.Summarise(RunShard(Shard.Whole, receive, progress, cancellation));

    public PartialStudy RunShard(
        Shard shard,
        Action<ReplicateResult>? receive,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        PartialStudy partial = Plan.Start(shard);
        Action<PartialStudy>? save = null;
        if (CheckpointFolder is not null)
        {
            CreateFolder(CheckpointFolder);
            string path = Path.Combine(CheckpointFolder, ShardFile.CheckpointNameOf(shard));
            partial = File.Exists(path) ? ReadMatching(path, partial) : partial;
            OutputFile.Check(path);
            save = study => ShardFile.Write(path, study);
        }

        if (!partial.IsComplete)
        {
            using var sources = new ReplicateSources(
                engine,
                partial.Options.Learner,
                partial.RemainingReplicates(),
                note => partial.Credit([], [note])
            );
            new StudyRun(Plan, partial)
            {
                Progress = progress,
                Receive = receive,
                Save = save,
            }.Run(sources.For, started, cancellation);
        }

        return partial;
    }
}
