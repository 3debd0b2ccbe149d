using System.CommandLine;
using Dtr.Core;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class ScenariosCommand : DtrCommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "The scenario to print.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ScenariosCommand()
        : base("scenarios", "List the built-in scenarios, or print one to edit or to fit with.") => Add(name);

    public override IReadOnlyList<string> Examples => ["dtr scenarios hiv > hiv.toml", "dtr scenarios"];

    /// <summary>The argument by which other commands take a scenario.</summary>
    public static Argument<string> Argument() =>
        new("SCENARIO")
        {
            Description = "A scenario file, or a built-in one, such as hiv or smart-nonresponders. 'dtr scenarios' lists them.",
        };

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        ValueList<string> names = BuiltInScenarios.Names;
        if (arguments.GetValue(name) is not { } wanted)
        {
            int width = names.Max(each => each.Length) + 2;
            terminal.Print(string.Join('\n', names.Select(each => each.PadRight(width) + FirstComment(each))));
            return;
        }

        string found = names.FirstOrDefault(each => each.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw ProblemException.Usage($"There is no built-in scenario '{wanted}'. There are: {string.Join(", ", names)}.");
        terminal.Print(BuiltInScenarios.Text(found));
    }

    private static string FirstComment(string scenario) => BuiltInScenarios.Text(scenario).Split('\n')[0].Trim('#', ' ', '\r');
}
