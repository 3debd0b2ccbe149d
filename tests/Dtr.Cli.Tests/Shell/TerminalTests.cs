using System.Globalization;

namespace Dtr.Cli.Tests;

public class TerminalTests
{
    [Theory]
    [InlineData("plain [red]text[/] süd 🙂\n", "plain [red]text[/] süd 🙂\n")]
    [InlineData("a\u001b[2Jb\r", @"a\u001B[2Jb\r")]
    [InlineData("a\u009bb\u202ec", @"a\u009Bb\u202Ec")]
    public void Control_codes_in_data_are_spelt_out_on_a_terminal(string text, string printed)
    {
        using var screen = new StringWriter();
        using var writer = new PrintableWriter(screen);

        writer.Write(text);

        Assert.Equal(printed, screen.ToString());
    }

    [Fact]
    public void A_label_with_an_escape_code_stays_text_in_results_and_errors()
    {
        using var scratch = new Scratch();
        string data = scratch.Write(
            "d.csv",
            File.ReadAllText(Example.File("three-arm.csv")).Replace("south", "s[b]\u001b[1m", StringComparison.Ordinal)
        );

        Outcome text = Tool.Run("fit", data, "--model", Example.File("three-arm.toml")).Succeeded();
        Outcome json = Tool.Run("fit", data, "--model", Example.File("three-arm.toml"), "--json");
        Outcome error = Tool.Run("init", "no\u001b[1m.csv");

        Assert.DoesNotContain('\u001b', text.Output + text.Error + json.Output + error.Error);
        Assert.Contains("sites[b]", text.Output, StringComparison.Ordinal);
        Assert.Contains("sites[b]\u001b[1m", json.Json.Stage(1).Terms("main"));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    [InlineData("ar-SA")]
    public void Nothing_depends_on_the_hosts_culture(string name)
    {
        using var scratch = new Scratch();
        string expected = RunEverything(scratch, CultureInfo.InvariantCulture);

        Assert.Equal(expected, RunEverything(scratch, CultureInfo.GetCultureInfo(name)));
    }

    [Fact]
    public void A_cancelled_command_exits_with_130_and_prints_no_result()
    {
        string[] words = ["fit", Example.File("hiv.csv"), "--model", Example.File("hiv.toml")];

        Tool.Run(words, [], new CancellationToken(canceled: true)).Failed(130, "Stopped");
    }

    [Fact]
    public void An_unexpected_exception_is_a_message_without_a_stack_trace()
    {
        using var error = new StringWriter();
        var terminal = new Terminal(() => throw new InvalidOperationException("odd"), TextWriter.Null, error);

        Assert.Equal(1, Application.Run(["init", "-"], terminal));
        Assert.Contains("InvalidOperationException: odd", error.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_full_log_does_not_stop_the_work_but_a_full_output_is_an_error()
    {
        using var scratch = new Scratch();
        using var full = new FullDisk();
        string[] words =
        [
            "fit",
            Example.File("depression.csv"),
            "--model",
            Example.File("depression.toml"),
            "--save",
            scratch.PathOf("r.json"),
        ];

        Assert.Equal(1, Application.Run(words, new Terminal(() => Stream.Null, full, full)));
        Assert.Equal(0, Application.Run(words, new Terminal(() => Stream.Null, TextWriter.Null, full)));
        Assert.True(File.Exists(scratch.PathOf("r.json")));
    }

    private static string RunEverything(Scratch scratch, CultureInfo culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            string regime = scratch.PathOf("regime.json");
            string report = scratch.PathOf("report.html");
            Outcome[] outcomes =
            [
                Example.Fit("depression", "--method", "A", "--level", "0.9", "--tree", "2", "--save", regime, "--report", report),
                Example.Fit("depression", "--method", "q,a", "--json"),
                Tool.Run("recommend", regime, Example.File("depression-new.csv"), "--id", "ID"),
                Tool.Run(
                    "evaluate",
                    Example.File("depression.csv"),
                    "--model",
                    Example.File("depression.toml"),
                    "--regime",
                    regime
                ),
                Tool.Run("init", Example.File("depression.csv")),
            ];
            return string.Concat(outcomes.Select(outcome => outcome.Succeeded().Output + outcome.Error))
                + File.ReadAllText(regime)
                + File.ReadAllText(report);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
