using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class ReplicateTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Runs_with_nearby_seeds_have_no_replicate_in_common()
    {
        string[] seeds = ["1", "2", "3"];

        List<string> estimates = [.. seeds.SelectMany(Estimates).Select(row => row["estimate"])];

        Assert.True(estimates.Count >= 3 * 200);
        Assert.Distinct(estimates);
    }

    [Fact]
    public void Generate_and_then_fit_reproduce_one_replicate_of_a_run()
    {
        string data = scratch.PathOf("replicate.csv");
        Tool.Run("generate", "two-decision", "--seed", "9", "--replicate", "137", "--out", data).Succeeded();

        JsonElement fit = Tool.Run(
            "fit",
            data,
            "--model",
            Repository.File("scenarios/two-decision.toml"),
            "--method",
            "a",
            "--json"
        ).Json;

        Assert.Equal(
            Estimates("9")
                .Where(row => row["replicate"] == "137")
                .Select(row => double.Parse(row["estimate"], CultureInfo.InvariantCulture)),
            fit.Stage(1).Estimates().Concat(fit.Stage(2).Estimates()),
            (a, b) => Math.Abs(a - b) < 1e-8
        );
    }

    private List<Dictionary<string, string>> Estimates(string seed)
    {
        string file = scratch.PathOf("estimates.csv");
        Tool.Run("simulate", "two-decision", "--methods", "a", "--replicates", "200", "--seed", seed, "--estimates", file)
            .Succeeded();
        return CsvRows.Parse(File.ReadAllText(file));
    }
}
