using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>Splits a documented command line as a shell would, up to a comment, a pipe or a redirection.</summary>
internal static partial class ShellWords
{
    public static string[] Split(string line) =>
        [
            .. Word()
                .Matches(line)
                .Select(match => match.Value)
                .TakeWhile(word => word is not ("#" or "|" or ">" or "<"))
                .Select(word => word.Replace("\"", "", StringComparison.Ordinal).Replace("'", "", StringComparison.Ordinal)),
        ];

    [GeneratedRegex("""("[^"]*"|'[^']*'|[^\s"'])+""")]
    private static partial Regex Word();
}
