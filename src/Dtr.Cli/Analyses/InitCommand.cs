using System.CommandLine;
using Dtr.Core;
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
    private readonly Option<string?> outcome = Flag.Text(
        "--outcome",
        "COLUMN",
        "The outcome, or a survival time. Default: a guess."
    );
    private readonly Option<string?> seen = Flag.Text(
        "--event",
        "COLUMN",
        "The event of a survival time: a column, or a condition such as \"status == 2\". Default: a guess."
    );
    private readonly Option<string[]> treatments = Flag.Repeated(
        "--treatment",
        "COLUMN",
        "A treatment. Repeatable, in time order. Default: a guess."
    );
    private readonly Option<Maybe<Goal>> goal = Flag.Choice(
        "--goal",
        "Whether a large or a small outcome is good. Default: a guess.",
        Maybe.None<Goal>(),
        ("maximize", Goal.Maximize),
        ("minimize", Goal.Minimize)
    );
    private readonly DataFlags data;

    public InitCommand()
        : base("init", "Write a commented starter model from a data file's columns.")
    {
        AddAll(outcome, seen, treatments, goal, output, force);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr init examples/hiv.csv --out model.toml",
            "dtr init examples/three-arm.csv --treatment first --treatment second --outcome final --goal minimize",
        ];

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
        var known = new StarterOptions
        {
            Outcome = new(arguments.Get(outcome)),
            Event = new(arguments.Get(seen)),
            Treatments = [.. arguments.Get(treatments)],
            Goal = arguments.Get(goal),
        };
        var guess = StarterModel.Of(patients, known);
        string starter = StarterText.Write(guess, patients);
        cancellation.ThrowIfCancellationRequested();
        terminal.Tell(Note.Ranked([.. guess.Sampling.StillTrue(patients), .. guess.Notes]));
        if (path is null)
        {
            terminal.Output.Write(starter);
            return;
        }

        OutputFile.WriteText(path, starter);
        terminal.Tell($"Wrote {path}. Check its guesses, then give it to 'dtr fit' as --model.");
    }
}
