using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class InitCommand : DtrCommand
{
    private readonly Option<string?> output = Flag.Text(
        "--out",
        "FILE",
        "Write the model to this new file and not to standard output."
    );
    private readonly Option<bool> force = Flag.Switch("--force", "Let --out replace a file that exists.");
    private readonly DataFlags data;

    public InitCommand()
        : base("init", "Write a commented starter model from a data file's columns.")
    {
        AddAll(output, force);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        ["dtr init examples/hiv.csv --out model.toml", "dtr init examples/three-arm.csv"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string? path = arguments.Get(output);
        OutputPaths.Check([data.Path(arguments)], (output.Name, path));

        // Unlike a result, a model that has been edited cannot be made again.
        if (path is not null && new FileInfo(path) is { Exists: true, Length: > 0 } && !arguments.Get(force))
        {
            throw ProblemException.Usage(
                $"'{path}' exists, and may hold your edits. Choose another name, or add --force to replace it."
            );
        }

        Table patients = data.Read(arguments, terminal);
        string starter = ModelFiles.Starter(patients);
        cancellation.ThrowIfCancellationRequested();
        terminal.Tell(patients.Notes);
        if (path is null)
        {
            terminal.Output.Write(starter);
            return;
        }

        OutputFile.WriteText(path, starter);
        terminal.Tell($"Wrote {path}. Check its guesses, then give it to 'dtr fit' as --model.");
    }
}
