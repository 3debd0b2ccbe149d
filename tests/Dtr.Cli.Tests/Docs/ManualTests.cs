using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

[Collection(nameof(Manual))]
public class ManualTests
{
    private const string Elision = "...";

    public static TheoryData<string> PagesWithCommands =>
        [
            "README.md",
            "docs/tutorial.md",
            "docs/trial-tutorial.md",
            "docs/commands.md",
            "docs/from-r.md",
            "docs/survival.md",
            "docs/doses.md",
            "docs/selection.md",
            "examples/README.md",
        ];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void Commands_run_and_print_what_is_shown(string path)
    {
        using var folder = new WorkingFolder();
        var commands = new ManualPage(path).Commands().ToList();

        Assert.NotEmpty(commands);
        foreach ((string[] words, string[] shown) in commands)
        {
            Outcome outcome = Tool.Run(words);
            string printed = Regex.Replace(outcome.Output + outcome.Error, " +\n", "\n");
            string context = $"dtr {string.Join(' ', words)} printed:\n{printed}";
            Assert.True(outcome.ExitCode == 0 != shown.Any(line => line.StartsWith("error:", StringComparison.Ordinal)), context);
            Assert.True(shown.Length == 0 || Regex.IsMatch(printed, Pattern(shown)), context);
        }
    }

    [Theory]
    [InlineData("README.md", "csharp", "tests/Dtr.Cli.Tests/Docs/SnippetTests.cs")]
    [InlineData("src/PACKAGE.md", "csharp", "tests/Dtr.Cli.Tests/Docs/SnippetTests.cs")]
    [InlineData("docs/embedding.md", "csharp", "tests/Dtr.Cli.Tests/Docs/SnippetTests.cs")]
    [InlineData("docs/embedding.md", "fsharp", "examples/hiv.fsx")]
    public void Snippets_are_the_code_of_tests(string path, string language, string tests)
    {
        string code = Unindented(File.ReadAllText(Repository.File(tests)));
        var snippets = new ManualPage(path).Blocks(language).ToList();

        Assert.NotEmpty(snippets);
        Assert.All(snippets, snippet => Assert.True(code.Contains(Unindented(snippet), StringComparison.Ordinal), snippet));
    }

    [Theory]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/trial-tutorial.md")]
    [InlineData("docs/from-r.md")]
    public void Model_files_shown_are_the_examples(string path)
    {
        string examples = string.Concat(Directory.GetFiles(Example.File(""), "*.toml").Select(File.ReadAllText));

        Assert.All(new ManualPage(path).Blocks("toml"), block =>
            Assert.True(examples.Contains(block, StringComparison.Ordinal), block)
        );
    }

    [Fact]
    public void Every_command_and_flag_is_documented()
    {
        string page = new ManualPage("docs/commands.md").Text;
        string manual = string.Concat(Directory.GetFiles(Repository.File("docs"), "*.md").Select(File.ReadAllText));

        Assert.All(Commands.Create(), command =>
        {
            Assert.Contains($"dtr {command.Name}", page, StringComparison.Ordinal);
            Assert.All(command.Options.Where(flag => !flag.Hidden), flag => Assert.Matches($@"{flag.Name}(?![\w-])", manual));
        });
    }

    [Fact]
    public void Every_example_file_is_described_and_every_page_is_listed()
    {
        string examples = new ManualPage("examples/README.md").Text;
        string readme = new ManualPage("README.md").Text;

        Assert.All(Directory.GetFiles(Example.File("")).Select(Path.GetFileName).Except(["README.md"]), name =>
            Assert.Contains(name, examples)
        );
        Assert.All(Directory.GetFiles(Repository.File("docs"), "*.md"), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", readme)
        );
    }

    [Fact]
    public void Links_between_pages_lead_to_files()
    {
        string[] pages =
        [
            Repository.File("README.md"),
            Example.File("README.md"),
            .. Directory.GetFiles(Repository.File("docs"), "*.md"),
        ];

        Assert.Empty(
            from page in pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([\w./-]+\.\w+|[\w./-]+/)(#[^)]*)?\)")
            where !Path.Exists(Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
            select $"{page}: {link.Value}"
        );
    }

    /// <summary>The shown lines exactly, where three dots stand for any lines, or at the end of a line for the rest of it.</summary>
    private static string Pattern(string[] shown) =>
        @"\A"
        + string.Concat(
            shown.Select(line =>
                line switch
                {
                    Elision => @"(?:.*\n)*?",
                    _ when line.EndsWith(Elision, StringComparison.Ordinal) => Regex.Escape(line[..^Elision.Length]) + @".*\n",
                    _ => Regex.Escape(line) + @"\n",
                }
            )
        )
        + @"\z";

    private static string Unindented(string code) =>
        string.Join(
            '\n',
            code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Where(line => !Regex.IsMatch(line, @"^(using [\w.]+;|open [\w.]+)$"))
        );
}
