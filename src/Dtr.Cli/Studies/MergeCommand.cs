using System.CommandLine;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class MergeCommand : DtrCommand
{
    private readonly Argument<string[]> shards = new("SHARDS")
    {
        Description = "The files that 'dtr simulate --shard' wrote, or the folder that holds them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly StudyOutputs outputs;

    public MergeCommand()
        : base("merge", "Combine a study's shards into exactly the result of one machine.")
    {
        Add(shards);
        outputs = new StudyOutputs(this);
    }

    public override IReadOnlyList<string> Examples =>
        ["dtr merge shard-*.json --csv study.csv", "dtr merge runs --report study.html"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = [.. arguments.GetRequiredValue(shards).SelectMany(ShardFile.Expand)];
        OutputPaths.Check(paths, outputs.Files(arguments));
        outputs.Deliver(Simulation.Merge(paths), arguments, terminal);
    }
}
