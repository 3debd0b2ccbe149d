using System.CommandLine;
using System.CommandLine.Parsing;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Says what is wrong with a command line.</summary>
internal static class Usage
{
    /// <summary>The command to run, when nothing is wrong.</summary>
    public static DtrCommand Check(ParseResult arguments)
    {
        if (arguments.CommandResult.Command is not DtrCommand command)
        {
            throw ProblemException.Usage($"{UnknownCommand(arguments)}\nRun 'dtr --help' for the commands.");
        }

        string? fault = UnknownFlag(arguments, command) ?? (arguments.Errors.Count > 0 ? Describe(arguments.Errors[0]) : null);
        return fault is null ? command : throw ProblemException.Usage($"{fault}\nRun 'dtr {command.Name} --help' for its usage.");
    }

    private static string UnknownCommand(ParseResult arguments)
    {
        string typed = arguments.UnmatchedTokens.Count > 0 ? arguments.UnmatchedTokens[0] : "";
        return $"There is no command '{typed}'."
            + Spelling.Suggest(typed, arguments.CommandResult.Command.Subcommands.Select(each => each.Name));
    }

    // The parser takes a mistyped flag for a file name, and then blames the word after it.
    private static string? UnknownFlag(ParseResult arguments, Command command)
    {
        bool flagsEnded = arguments.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        IEnumerable<string> positional = arguments.CommandResult.Tokens.Select(token => token.Value).Where(_ => !flagsEnded);
        string? typed = positional
            .Concat(arguments.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        if (typed is null)
        {
            return null;
        }

        string name = typed.Split('=')[0];
        List<string> known = [.. command.Options.Select(flag => flag.Name)];
        return known.Contains(name)
            ? $"'{typed}' is out of place. Flags go after '{command.Name}'."
            : $"'dtr {command.Name}' has no flag '{name}'.{Spelling.Suggest(name, known)}";
    }

    private static string Describe(ParseError error) =>
        error.SymbolResult switch
        {
            ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing =>
                $"{missing.Argument.Name} is missing. {missing.Argument.Description}",
            _ => error.Message,
        };
}
