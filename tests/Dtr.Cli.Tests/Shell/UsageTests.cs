namespace Dtr.Cli.Tests;

public class UsageTests
{
    public static TheoryData<string> CommandNames => [.. Commands.Create().Select(command => command.Name)];

    [Theory]
    [InlineData("fitt", "no command 'fitt'. Did you mean 'fit'?")]
    [InlineData("fit", "--model")]
    [InlineData("fit --model m", "DATA is missing")]
    [InlineData("fit d e --model m", "'e'")]
    [InlineData("fit --modle m d", "no flag '--modle'. Did you mean '--model'?")]
    [InlineData("fit d --model m --jsno", "Did you mean '--json'?")]
    [InlineData("--json fit", "Flags go after 'fit'")]
    [InlineData("fit d --model", "--model")]
    [InlineData("fit d --model m --model n", "--model")]
    [InlineData("fit d --model m --save --json", "--save")]
    [InlineData("fit d --model m --method z", "'z' is not one of q, a, dwols, regret")]
    [InlineData("fit d --model m --method q,Q", "given twice")]
    [InlineData("fit d --model m --method q,a --save r", "one method")]
    [InlineData("fit d --model m --ci wald", "sandwich, bootstrap, m-out-of-n")]
    [InlineData("fit d --model m --level 95", "between 0 and 1")]
    [InlineData("fit d --model m --level 0,9", "not a number")]
    [InlineData("fit d --model m --level NaN", "not a number")]
    [InlineData("fit d --model m --resamples 100", "needs --ci bootstrap")]
    [InlineData("fit d --model m --ci bootstrap --resamples 1.000", "not a whole number")]
    [InlineData("fit d --model m --ci bootstrap --resamples 1e9", "out of range")]
    [InlineData("fit d --model m --alpha 0.05", "use --level")]
    [InlineData("fit d --model m --ci m-out-of-n --alpha -1", "above 0")]
    [InlineData("fit d --model m --seed 1.5", "not a whole number")]
    [InlineData("fit d --model m --folds 1", "out of range")]
    [InlineData("fit d --model m --tree 0", "out of range")]
    [InlineData("fit d --model m --threads 0", "out of range")]
    [InlineData("fit d --model m --backend metal", "auto, cpu, cuda, opencl")]
    [InlineData("fit d --model m --separator commas", "one character")]
    [InlineData("fit d --model m --decimal x", "point or comma")]
    [InlineData("fit d --model m --save -", "name of a file")]
    [InlineData("init d --long-id id", "both --long-id and --long-stage")]
    [InlineData("evaluate d --model m", "--regime")]
    [InlineData("recommend r", "PATIENTS is missing")]
    [InlineData("recommend r p --stage 0", "out of range")]
    public void Wrong_usage_exits_with_2_and_says_why(string line, string phrase) => Tool.Run(line.Split(' ')).Failed(2, phrase);

    [Theory]
    [InlineData("10000")]
    [InlineData("10_000")]
    [InlineData("1e4")]
    [InlineData("0.1E5")]
    public void A_count_may_be_written_as_in_R_or_in_code(string text) =>
        Assert.Equal(10_000, Flag.ParseWhole(text, 0, int.MaxValue));

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void Help_shows_examples_of_the_command(string name)
    {
        string help = Tool.Run(name, "--help").Succeeded().Output;

        Assert.Contains($"dtr {name}", help.Split("Examples:")[1], StringComparison.Ordinal);
        Assert.Equal(help, Tool.Run("help", name).Succeeded().Output);
        Assert.Contains($"\n  {name} ", Tool.Run("-h").Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_example_in_the_help_parses()
    {
        Assert.All(Commands.Create(), command => Assert.All(command.Examples, example =>
            {
                string[] words = ShellWords.Split(example[example.IndexOf($"dtr {command.Name}", StringComparison.Ordinal)..]);
                Assert.Empty(command.Parse(words[2..]).Errors);
            }));
    }

    [Fact]
    public void No_arguments_show_the_help_as_wrong_usage()
    {
        Outcome outcome = Tool.Run();

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Examples:", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_version_is_the_packages() =>
        Assert.Equal(typeof(Model).Assembly.GetName().Version.ToString(3) + "\n", Tool.Run("--version").Succeeded().Output);

    [Fact]
    public void A_name_that_starts_with_an_at_sign_is_a_file() =>
        Tool.Run("init", "@trial.csv").Failed(1, "no file '@trial.csv'");
}
