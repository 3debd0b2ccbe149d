using System.Globalization;

namespace Dtr.Cli.Tests;

/// <summary>Full disks, closed pipes and signals: what can be written is, and nothing else is left.</summary>
public sealed class LostWorkTests : IDisposable
{
    private const string Full = "/dev/full";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("fit hiv.csv --model hiv.toml --save @one --report @two")]
    [InlineData("evaluate hiv.csv --model hiv.toml --regime hiv-rules.toml --json --report @one")]
    [InlineData("simulate one-decision --replicates 64 --csv @one --report @two --estimates @three")]
    public void A_full_standard_output_costs_no_file(string command)
    {
        using var error = new StringWriter();
        using var full = new FullDisk();
        string[] words = Words(command);

        int exitCode = Application.Run(words, new Terminal(() => Stream.Null, full, error));

        new Outcome(exitCode, "", error.ToString()).Failed(1, "Cannot write the standard output: No space");
        Assert.All(words.Where(IsScratch), path => Assert.True(new FileInfo(path).Length > 0));
    }

    [SkippableTheory]
    [InlineData("fit hiv.csv --model hiv.toml --save /dev/full --report @one")]
    [InlineData("simulate one-decision --replicates 64 --csv /dev/full --report @one")]
    [InlineData("simulate one-decision --replicates 64 --estimates /dev/full --csv @one")]
    [InlineData("simulate one-decision --replicates 3000 --estimates /dev/full --csv @one --report @two")]
    [InlineData("simulate one-decision --replicates 3000 --estimates /dev/full --shard 1/2 --out @one")]
    public void A_file_that_cannot_be_written_costs_no_other_output(string command)
    {
        Skip.IfNot(File.Exists(Full), "This system has no device that is always full.");
        string[] words = Words(command);

        Outcome outcome = Tool.Run(words).Said($"error: Cannot write '{Full}'");

        Assert.Equal(1, outcome.ExitCode);
        Assert.NotEmpty(outcome.Output);
        Assert.All(words.Where(IsScratch), path => Assert.True(new FileInfo(path).Length > 0));
    }

    [SkippableFact]
    public void Recommendations_are_printed_when_their_file_fails_and_every_failure_is_named()
    {
        Skip.IfNot(File.Exists(Full), "This system has no device that is always full.");
        Example.Fit("hiv", "--save", scratch.PathOf("regime")).Succeeded();
        string[] words = Words("recommend @regime hiv-new.csv --json --out /dev/full");
        using var error = new StringWriter();
        using var full = new FullDisk();

        Outcome printed = Tool.Run(words);
        int exitCode = Application.Run(words, new Terminal(() => Stream.Null, full, error));

        Assert.Equal(1, printed.ExitCode);
        Assert.Equal(Tool.Run(words[..^2]).Output, printed.Output);
        new Outcome(exitCode, "", error.ToString()).Failed(1, $"'{Full}'", "the standard output");
    }

    [SkippableFact]
    public void A_closed_pipe_stops_a_study()
    {
        using var shell = new Script();

        Outcome outcome = shell.Run("{ dtr simulate hiv --replicates 2e9 --estimates /dev/stdout; echo $? > code; } | head -1; cat code");

        Assert.Matches("^cell,.*\n141\n$", outcome.Output);
        outcome.Said("pipe for --estimates was closed");
    }

    [SkippableFact]
    public void A_reader_that_leaves_a_finished_result_is_no_error_and_costs_no_file()
    {
        using var shell = new Script();
        string fit = string.Join(' ', Words("dtr fit hiv.csv --model hiv.toml --save saved").Select(Quoting.ForShell));

        Outcome outcome = shell.Run($"{{ {fit}; echo $? > code; }} | true; cat code; ls");

        Assert.Equal("0\ncode\nsaved\n", outcome.Output);
        Assert.DoesNotContain("error", outcome.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void A_signal_during_a_long_write_leaves_no_hidden_file_of_patients()
    {
        using var shell = new Script();
        Example.Fit("hiv", "--save", shell.Scratch.PathOf("regime.json")).Succeeded();
        shell.Scratch.Write("new.csv", "S1\n" + string.Concat(Enumerable.Repeat("312.5\n", 300_000)));

        // Holding the process still stands in for a slow disk: the write outlasts the time that it is given to stop.
        Outcome outcome = shell.Run(
            """
            dtr recommend regime.json new.csv --out advice.csv & tool=$!
            writing() { for file in .dtr-*; do [ -s "$file" ] && return; done; }
            until writing || [ -e advice.csv ]; do sleep 0.01; done
            kill -TERM $tool; sleep 0.03; kill -STOP $tool; sleep 1.1; kill -CONT $tool
            wait $tool; echo $?; ls -A
            """
        );

        Assert.Matches("^(143|0\nadvice.csv)\nnew.csv\nregime.json\n$", outcome.Output);
    }

    private bool IsScratch(string word) => word.StartsWith(scratch.Folder, StringComparison.Ordinal);

    /// <summary>A word that starts with @ is a scratch file, and one that starts with hiv is an example.</summary>
    private string[] Words(string command) =>
        [
            .. command
                .Split(' ')
                .Select(word =>
                    word.StartsWith('@') ? scratch.PathOf(word[1..])
                    : word.StartsWith("hiv", StringComparison.Ordinal) ? Example.File(word)
                    : word
                ),
        ];
}

internal sealed class FullDisk() : StringWriter(CultureInfo.InvariantCulture)
{
    public override void Flush() => throw new IOException("No space left on device");
}
