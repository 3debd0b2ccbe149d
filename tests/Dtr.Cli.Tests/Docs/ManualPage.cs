using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>The fenced blocks of a Markdown page.</summary>
internal sealed partial class ManualPage(string path)
{
    public string Text { get; } = File.ReadAllText(Repository.File(path));

    public IEnumerable<string> Blocks(params string[] languages) =>
        Fence().Matches(Text).Where(match => languages.Contains(match.Groups[1].Value)).Select(match => match.Groups[2].Value);

    /// <summary>Each <c>dtr</c> command with the lines shown after it. A shell block shows none; a console block marks commands with $.</summary>
    public IEnumerable<(string[] Words, string[] Shown)> Commands() =>
        from block in Fence().Matches(Text)
        let language = block.Groups[1].Value
        where language is "sh" or "console"
        from entry in ("\n" + block.Groups[2].Value.Replace("\\\n", " ", StringComparison.Ordinal)).Split(
            language == "sh" ? "\n" : "\n$ "
        )
        let lines = entry.TrimEnd().Split('\n')
        let words = ShellWords.Split(lines[0].Replace("dotnet run --project src/Dtr.Cli --", "dtr", StringComparison.Ordinal))
        where words is ["dtr", ..]
        select (words[1..], lines[1..]);

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
