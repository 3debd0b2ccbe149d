namespace Dtr.Cli.Tests;

public class TotalFailureTests
{
    [SkippableFact]
    public void A_study_in_which_every_replicate_fails_says_so_first_with_commands_that_work()
    {
        using var shell = new Script();

        Outcome study = Tool.Run("simulate", "hiv", "--set", "n=3", "--seed", "7", "--replicates", "64").Succeeded();
        IEnumerable<string> commands = study.Output.Split('\n').Where(line => line.StartsWith("    dtr ", StringComparison.Ordinal));

        Assert.StartsWith("Every replicate failed", study.Output, StringComparison.Ordinal);
        Assert.StartsWith("warning: Every replicate failed", study.Error, StringComparison.Ordinal);
        study.Said("singular design", "more terms than patients", "--seed 7");
        shell.Run(string.Join('\n', commands)).Failed(1, "error: Stage 1 (A1)");
    }

    [Fact]
    public void A_sweep_names_the_cell_and_still_warns_of_cells_that_partly_failed()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("it's mine.toml", Tool.Run("scenarios", "one-decision").Output);

        Outcome study = Tool.Run("simulate", scenario, "--sweep=n=200,8,3", "--set=beta12=0.5", "--methods=q", "--replicates=64", "--json");

        string[] notes = [.. study.Json.GetProperty("notes").EnumerateArray().Select(note => note.GetProperty("message").GetString())];
        string quoted = Quoting.ForShell(scenario);
        Assert.StartsWith("Every replicate failed with n = 3: Q-learning", notes[0], StringComparison.Ordinal);
        Assert.Equal(
            [
                $"dtr generate {quoted} --seed 1 --replicate 1 --set beta12=0.5 --set n=3 --out replicate-1.csv",
                $"dtr fit replicate-1.csv --model {quoted} --method q --set beta12=0.5",
            ],
            notes[0].Split("\n    ")[1..]
        );
        Assert.Contains(notes, note => note.Contains("at worst (n = 8)", StringComparison.Ordinal));
    }
}
