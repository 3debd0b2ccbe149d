using System.CommandLine;
using System.CommandLine.Help;

namespace Dtr.Cli;

/// <summary>The parser's own help, followed by examples.</summary>
internal static class Help
{
    private const int WidthWhenRedirected = 120;

    public static void Print(ParseResult arguments, HelpOption option, Terminal terminal)
    {
        using var page = new StringWriter { NewLine = "\n" };
        var action = (HelpAction)option.Action!;
        action.MaxWidth = terminal.OutputIsAttached && Console.WindowWidth >= 40 ? Console.WindowWidth : WidthWhenRedirected;
        arguments.InvocationConfiguration.Output = page;
        action.Invoke(arguments);

        Command command = arguments.CommandResult.Command;
        IEnumerable<string> examples = command is DtrCommand one
            ? one.Examples
            : command.Subcommands.OfType<DtrCommand>().SelectMany(each => each.Examples.Take(1));
        terminal.Print(
            $"{page.ToString().TrimEnd()}\n\nExamples:\n{string.Concat(examples.Select(example => $"  {example}\n"))}"
        );
    }
}
