using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class MergeCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_folder_of_shards_merges_to_the_output_of_one_machine()
    {
        Array.ForEach(["3/3", "1/3", "2/3"], part => Shard(part));

        JsonElement merged = Tool.Run("merge", scratch.Folder, "--json").Json;

        JsonElement whole = Tool.Run("simulate", "one-decision", "--replicates=300", "--json").Json;
        Assert.Equal(whole.GetProperty("cells").GetRawText(), merged.GetProperty("cells").GetRawText());
    }

    [Fact]
    public void Missing_shards_are_named() =>
        Tool.Run("merge", Shard("2/6"), Shard("6/6")).Failed(1, "Shards 1,3-5 of 6 are missing");

    [Fact]
    public void A_repeated_shard_is_refused()
    {
        File.Copy(Shard("1/2"), scratch.PathOf("copy.json"));

        Tool.Run("merge", Shard("2/2"), scratch.PathOf("copy.json"), Shard("1/2"))
            .Failed(1, "Shard 1 of 2 is repeated", "copy.json");
    }

    [Theory]
    [InlineData("2/2", "one-decision", "--seed=2", "another seed (2, not 1)")]
    [InlineData("2/2", "two-decision", "--seed=1", "another scenario")]
    [InlineData("2/2", "one-decision", "--set=beta12=1", "other parameter settings")]
    [InlineData("2/2", "one-decision", "--sweep=beta12=1", "other sweeps")]
    [InlineData("2/2", "one-decision", "--methods=a,q", "other methods")]
    [InlineData("2/2", "one-decision", "--value-patients=9", "value patients")]
    [InlineData("2/2", "one-decision", "--ci=sandwich", "other intervals")]
    [InlineData("2/3", "one-decision", "--seed=1", "one of 3 shards")]
    public void A_shard_of_another_study_is_refused(string part, string scenario, string flag, string phrase) =>
        Tool.Run("merge", Shard("1/2"), Shard(part, scenario, flag)).Failed(1, phrase);

    [Fact]
    public void A_changed_or_missing_byte_is_noticed_wherever_it_is()
    {
        string path = Shard("1/1");
        byte[] sound = File.ReadAllBytes(path);
        for (int at = 0; at < sound.Length - 1; at += 1 + (at / 8))
        {
            byte[] changed = [.. sound];
            changed[at] ^= 1;
            foreach (byte[] damaged in (byte[][])[changed, sound[..at]])
            {
                File.WriteAllBytes(path, damaged);
                Tool.Run("merge", path).Failed(1, Path.GetFileName(path));
            }
        }
    }

    [Fact]
    public void Other_line_endings_are_no_damage()
    {
        string path = Shard("1/1");
        File.WriteAllText(path, File.ReadAllText(path).ReplaceLineEndings("\r\n"));

        Assert.Equal(300, Tool.Run("merge", path, "--json").Json.GetProperty("cells")[0].GetProperty("replicates").GetInt32());
    }

    [Fact]
    public void A_shard_does_not_replace_another_studys()
    {
        string path = Shard("1/1");
        string before = File.ReadAllText(path);

        Tool.Run("simulate", "two-decision", "--replicates", "10", "--shard", "1/1", "--out", path).Failed(1, "another study");

        Assert.Equal(before, File.ReadAllText(path));
    }

    [Fact]
    public void A_summary_does_not_replace_the_checkpoint()
    {
        string[] run = ["simulate", "hiv", "--replicates", "10", "--checkpoint", scratch.Folder];
        Tool.Run(run).Succeeded();

        Assert.NotEqual(0, Tool.Run([.. run, "--csv", scratch.PathOf("checkpoint-1-of-1.json")]).ExitCode);

        Tool.Run(run).Succeeded().Said("Resuming");
    }

    [Fact]
    public void A_replicate_made_under_other_parameters_is_replayed_with_the_same_settings()
    {
        string scenario = scratch.Write(
            "s.toml",
            """
            n = 80
            outcome = "Y"
            generate = "X ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(A*X, 1)"
            parameters = { b = 0.5 }
            [[stage]]
            treatment = "A"
            contrast = "~ I(b*X/sqrt(n))"
            """
        );
        Tool.Run("generate", scenario, "--set", "b=2", "--out", scratch.PathOf("one.csv")).Succeeded();

        JsonElement study = Tool.Run("simulate", scenario, "--set", "b=2", "--replicates", "1", "--method", "q", "--json").Json;
        JsonElement fit = Tool.Run("fit", scratch.PathOf("one.csv"), "--model", scenario, "--set", "b=2", "--json").Json;

        Assert.Equal(
            study
                .GetProperty("cells")[0]
                .GetProperty("methods")
                .GetProperty("q")
                .GetProperty("contrast")[1]
                .GetProperty("mean")
                .GetDouble(),
            fit.GetProperty("stages")[0].GetProperty("contrast")[1].GetProperty("estimate").GetDouble(),
            1e-9
        );
    }

    [Fact]
    public void A_later_format_asks_for_an_update()
    {
        string path = Shard("1/1");
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"format\": 1", "\"format\": 3", StringComparison.Ordinal));

        Tool.Run("merge", path).Failed(1, "version 2", "Update");
    }

    [Fact]
    public void An_unfinished_checkpoint_is_refused()
    {
        Tool.Run(["simulate", "hiv", "--checkpoint", scratch.Folder], [], new CancellationToken(canceled: true)).Failed(130);

        Tool.Run("merge", scratch.PathOf("checkpoint-1-of-1.json")).Failed(1, "unfinished");
    }

    // These files are never to be made again: they stand for the shards that users already have.
    [Fact]
    public void Shards_of_format_version_1_still_merge()
    {
        string folder = Repository.File("tests/data/shards-version-1");

        JsonElement merged = Tool.Run("merge", folder, "--json").Json;

        using JsonDocument expected = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "merged.json")));
        AssertHolds(expected.RootElement.GetProperty("cells"), merged.GetProperty("cells"));
    }

    /// <summary>Later versions may add fields, and round the last step of a summary differently.</summary>
    private static void AssertHolds(JsonElement expected, JsonElement actual)
    {
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(expected.EnumerateObject(), field => AssertHolds(field.Value, actual.GetProperty(field.Name)));
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), actual.GetArrayLength());
                Assert.All(expected.EnumerateArray().Zip(actual.EnumerateArray()), pair => AssertHolds(pair.First, pair.Second));
                break;
            case JsonValueKind.Number:
                Assert.Equal(expected.GetDouble(), actual.GetDouble(), 1e-12 * Math.Abs(expected.GetDouble()));
                break;
            default:
                Assert.Equal(expected.GetRawText(), actual.GetRawText());
                break;
        }
    }

    private string Shard(string part, string scenario = "one-decision", string flag = "--seed=1")
    {
        string path = scratch.PathOf($"shard-{part.Replace("/", "-of-", StringComparison.Ordinal)}.json");
        Tool.Run("simulate", scenario, "--replicates=300", flag, "--shard", part, "--out", path).Succeeded();
        return path;
    }
}
