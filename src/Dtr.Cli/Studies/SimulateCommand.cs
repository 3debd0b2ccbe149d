using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class SimulateCommand : DtrCommand
{
    private readonly Argument<string> scenario = ScenariosCommand.Argument();

    private readonly Option<string?> estimates = Flag.Text(
        "--estimates",
        "CSV",
        "Write every replicate's estimates, in order, as they come."
    );

    private readonly Option<string?> checkpoint = Flag.Text(
        "--checkpoint",
        "DIR",
        "Keep progress in this folder, so that the same command resumes a stopped run."
    );

    private readonly Option<Shard?> shard = Flag.Parsed<Shard?>(
        "--shard",
        "I/N",
        "Run part I of N, from 1, and write it for 'dtr merge'.",
        null,
        ParseShard
    );

    private readonly Option<string?> shardFile = Flag.Text("--out", "FILE", "Where --shard writes. Default: shard-I-of-N.json.");

    private readonly StudyFlags study;
    private readonly StudyOutputs outputs;
    private readonly SlurmFlags slurm;

    public SimulateCommand()
        : base("simulate", "Run a Monte Carlo study of the estimators on a scenario.")
    {
        Add(scenario);
        study = new StudyFlags(this);
        outputs = new StudyOutputs(this);
        Array.ForEach<Option>([estimates, checkpoint, shard, shardFile], Add);
        slurm = new SlurmFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr simulate two-decision",
            "dtr simulate one-decision --sweep beta12=-1:1:0.25 --csv curve.csv --report curve.html",
            "dtr simulate my-trial.toml --methods a --ci sandwich --sweep n=100:800:100",
            "dtr simulate hiv --replicates 1e8 --slurm 50 --sbatch=--time=30 --wait",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        CheckCombination(arguments);
        string name = arguments.GetRequiredValue(scenario);
        Shard? part = arguments.Get(shard);
        string? partFile = part is null ? null : arguments.Get(shardFile) ?? ShardFile.NameOf(part);
        string? progressFile = arguments.Get(checkpoint) is { } folder
            ? Path.Combine(folder, ShardFile.CheckpointNameOf(part ?? Shard.Whole))
            : null;
        OutputPaths.Check(
            [name, progressFile],
            [.. outputs.Files(arguments), (estimates.Name, arguments.Get(estimates)), (shardFile.Name, partFile)]
        );

        string text = BuiltInScenarios.Resolve(name);
        Scenario loaded = ScenarioFile.Parse(text, name);
        var replay = new Replay(name, IsBuiltIn: !File.Exists(name));
        var runner = new StudyRunner(loaded, study.Read(arguments, loaded), study.ReadEngine(arguments))
        {
            CheckpointFolder = arguments.Get(checkpoint),
        };
        if (slurm.Read(arguments) is { } request)
        {
            Scheduler.Require();
            var job = new SlurmStudy(runner.Plan, request, runner.CheckpointFolder, terminal);
            if (job.Run(text, study.Words(arguments), outputs.Files(arguments), outputs.WantsJson(arguments), cancellation))
            {
                outputs.Deliver(new StudyReport(Simulation.Merge([job.Folder]).Study, name), arguments, terminal);
            }

            return;
        }

        if (partFile is not null)
        {
            runner.RefuseOtherStudy(partFile, part!);
        }

        if (File.Exists(progressFile))
        {
            terminal.Tell($"Resuming from {progressFile}");
        }

        terminal.Tell([.. SearchNotes.OnWait(runner.Plan, (double)study.ReadEngine(arguments).ThreadCount * (part?.Count ?? 1))]);
        var stream = new EstimatesOutput(arguments.Get(estimates), runner.Plan, terminal);
        PartialStudy done = terminal.WithProgress("Simulating", progress =>
            stream.Around((receive, stop) => runner.RunShard(part ?? Shard.Whole, receive, progress, stop), cancellation)
        );
        Action deliver = partFile is null
            ? () => outputs.Deliver(new StudyReport(runner.Plan.Summarise(done, replay), name), arguments, terminal)
            : () => DeliverShard(done, partFile, outputs.WantsJson(arguments), terminal);
        Delivery.All(deliver, stream.Confirm);
    }

    private static void DeliverShard(PartialStudy done, string path, bool asJson, Terminal terminal)
    {
        ShardFile.Write(path, done);
        terminal.Print(
            asJson
                ? StudyJson.Of(done, path)
                : $"Wrote shard {done.Shard.Number} of {done.Shard.Count} ({Numerals.Count(done.TotalReplicates(), "replicate")}) to '{path}'."
        );
        terminal.Tell(done.Notes);
    }

    private static Shard ParseShard(string text)
    {
        if (text.Split('/') is not [var number, var count])
        {
            throw ProblemException.Usage($"'{text}' is not I/N, such as 3/8.");
        }

        long shards = Flag.ParseWhole(count, 1, Shard.MostShards);
        return new Shard((int)Flag.ParseWhole(number, 1, shards), (int)shards);
    }

    private void CheckCombination(ParseResult arguments)
    {
        bool isShard = arguments.Has(shard);
        bool onSlurm = slurm.Read(arguments) is not null;
        string? fault =
            isShard && onSlurm ? "--slurm makes its own shards. Leave out --shard."
            : !isShard && arguments.Has(shardFile)
                ? "--out is where --shard writes. For a whole study, use --csv, --report or --json."
            : isShard && outputs.Files(arguments).Any(file => file.Path is not null)
                ? "A shard has no summary. Give --csv and --report to 'dtr merge'."
            : arguments.Has(estimates) && (onSlurm || arguments.Has(checkpoint))
                ? "--estimates needs a run from start to end, so it does not combine with --checkpoint or --slurm. It does with --shard."
            : null;
        if (fault is not null)
        {
            throw ProblemException.Usage(fault);
        }
    }
}
