using System.Text.Json;
using Dtr.IO;

namespace Dtr.Cli.Tests;

public sealed class PowerCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_text_the_JSON_and_the_report_give_one_answer()
    {
        string[] words = Words("smart-one-arm --coefficient 2:1 --null mean_ac=0.2 --set n=333 --replicates 1000");
        string report = scratch.PathOf("power.html");

        JsonElement json = Tool.Run([.. words, "--json", "--report", report]).Json;

        int n = json.GetProperty("n").GetInt32();
        Assert.InRange(n, json.GetProperty("n_lower").GetInt32(), json.GetProperty("n_upper").GetInt32());

        // The two-sample formula among the 30% who are randomised again.
        Assert.Equal(4 * 7.849 / (0.4 * 0.4) / 0.3, n, 70.0);
        Assert.Equal(0.05, json.GetProperty("null").GetProperty("size").GetDouble(), 0.025);
        Assert.Contains(json.GetProperty("curve").EnumerateArray(), point =>
            point.GetProperty("n").GetInt32() == 333 && point.GetProperty("replicates").GetInt32() == 1000
        );
        Assert.Contains($"n = {n} is the least for 80% power", Tool.Run(words).Succeeded().Output);
        Assert.Matches($"(?s)<svg.*>n = {n}<.*</svg>", File.ReadAllText(report));
    }

    [Theory]
    [InlineData("--coefficient 2:1 --set mean_ac=0.2", "no_effect", "the true effect is 0")]
    [InlineData("--difference A,C --versus A,D --set mean_ac=0.2", "no_effect", "the true effect is 0")]
    [InlineData("--best --margin 2", "no_effect", "no regime is inferior")]
    [InlineData("--coefficient 2:1 --max-n 200", "beyond_limit", "No n up to 200 gives 80% power")]
    [InlineData("--coefficient 2:1 --max-n 2", "beyond_limit", "Every replicate failed")]
    public void It_says_when_no_n_will_do(string flags, string result, string phrase)
    {
        string[] words = Words($"smart-one-arm --replicates 200 {flags}");

        JsonElement json = Tool.Run([.. words, "--json"]).Json;
        Outcome text = Tool.Run([.. words, "--report", scratch.PathOf("none.html")]).Succeeded();

        Assert.Equal((result, JsonValueKind.Null), (json.GetProperty("result").GetString(), json.GetProperty("n").ValueKind));
        Assert.Contains(phrase, text.Output.Replace('\n', ' '));
    }

    [Fact]
    public void A_null_that_leaves_an_effect_is_not_called_a_size() =>
        Tool.Run(Words("smart-one-arm --coefficient 2:1 --null mean_ac=0.3 --replicates 200")).Succeeded().Said("is -0.1, not 0");

    [Fact]
    public void What_the_engine_does_not_take_runs_through_Core_and_labels_stay_text()
    {
        string scenario = scratch.Write(
            "curved.toml",
            """"
            n = 50
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            A ~ categorical(c("<b>", "usual"), c(1, 1))
            Y ~ normal(X + (A == "<b>"), 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ poly(X, 2)"
            propensity = 0.5
            """"
        );
        string report = scratch.PathOf("power.html");

        Outcome outcome = Tool.Run(
            "power",
            scenario,
            "--difference=<b>",
            "--versus=usual",
            "--replicates=100",
            "--json",
            "--report",
            report
        );

        Assert.Equal("core", outcome.Json.GetProperty("backend").GetString());
        outcome.Said("ran through Core", "poly(X, 2)");
        Assert.Contains("&lt;b&gt;", File.ReadAllText(report));
        Assert.DoesNotContain("<b>", File.ReadAllText(report));
    }

    [Theory]
    [InlineData("", "exactly one aim")]
    [InlineData("--best --regret 0.1", "exactly one aim")]
    [InlineData("--best --method a", "--method is for --coefficient and --regret")]
    [InlineData("--best --level 0.9", "do not apply")]
    [InlineData("--best --null sd=2", "Only a test has a size")]
    [InlineData("--best --margin=-1", "0 or more")]
    [InlineData("--best --target 80", "between 0 and 1")]
    [InlineData("--regret 0", "above 0")]
    [InlineData("--coefficient 2:1 --target 0.05", "above the test's significance level")]
    [InlineData("--coefficient 2:age", "'2:(Intercept)'")]
    [InlineData("--coefficient age", "STAGE:TERM")]
    [InlineData("--coefficient 2:1 --null mean_ca=0", "no parameter 'mean_ca'")]
    [InlineData("--coefficient 2:1 --null n=40", "cannot set n")]
    [InlineData("--difference A,C", "--versus")]
    [InlineData("--difference A,C --versus B,C", "'A,C', 'A,D' and 'B,-'")]
    [InlineData("--difference B --versus B,-", "Name two that differ")]
    public void A_request_that_makes_no_sense_is_refused(string flags, string phrase) =>
        Tool.Run(Words($"smart-one-arm {flags}")).Failed(2, phrase);

    [Theory]
    [InlineData("smart-nonresponders")]
    [InlineData("smart-one-arm")]
    [InlineData("smart-everyone")]
    public void A_built_in_trial_is_generated_and_fitted_and_its_truth_is_right(string name)
    {
        string model = scratch.Write("trial.toml", Tool.Run("scenarios", name).Succeeded().Output);
        string data = scratch.PathOf("trial.csv");
        string[] settings = ["--set=response_b=0.6", "--set=mean_ad=0.9", "--set=sd=0.2"];
        Tool.Run(["generate", name, "--set=n=5000", "--set=dropout=0.2", .. settings, "--out", data]).Succeeded();

        JsonElement fit = Tool.Run("fit", data, "--model", model, "--json").Json;
        JsonElement study = Tool.Run([
            "simulate",
            name,
            "--methods=q",
            "--replicates=64",
            "--value-patients=0",
            .. settings,
            "--json",
        ]).Json;

        IEnumerable<JsonElement> estimates = fit.GetProperty("stages")
            .EnumerateArray()
            .SelectMany(stage => stage.GetProperty("contrast").EnumerateArray());
        JsonElement truths = study.GetProperty("cells")[0].GetProperty("methods").GetProperty("q").GetProperty("contrast");
        Assert.Equal(truths.GetArrayLength(), estimates.Count());
        Assert.All(truths.EnumerateArray().Zip(estimates), pair =>
            Assert.Equal(pair.First.GetProperty("truth").GetDouble(), pair.Second.GetProperty("estimate").GetDouble(), 0.06)
        );
        Assert.Equal(4000, fit.GetProperty("n").GetInt32(), 100.0);
    }

    [Theory]
    [InlineData("smart-nonresponders", 4)]
    [InlineData("smart-one-arm", 3)]
    [InlineData("smart-everyone", 8)]
    public void A_replicate_is_tested_as_compare_tests_its_data(string name, int regimes)
    {
        string model = scratch.Write("trial.toml", Tool.Run("scenarios", name).Succeeded().Output);
        string data = scratch.PathOf("trial.csv");
        Tool.Run("generate", name, "--set=dropout=0.2", "--replicate=3", "--out", data).Succeeded();
        var cell = ScenarioCell.Create(SweepGrid.Expand(ScenarioFile.Read(model), [new("dropout", 0.2)], [])[0]);
        var job = new ReplicateJob(cell, [EmbeddedMeans.Method], 1, 0, new()) { Regimes = [.. EmbeddedMeans.RegimesOf(cell)] };
        var block = new ReplicateBlock(1, job.Estimates) { First = 3, Count = 1 };

        new PlainReplicates(job, default, null, default).Run(block, 0);
        JsonElement compared = Tool.Run("compare", data, "--model", model, "--json").Json;

        JsonElement[] expected =
        [
            .. compared.GetProperty("regimes").EnumerateArray(),
            .. compared.GetProperty("differences").EnumerateArray(),
        ];
        Assert.Equal((regimes, expected.Length), (job.Regimes.Count, job.Estimates));
        foreach ((int place, JsonElement weighted) in expected.Select(each => each.GetProperty("weighted")).Index())
        {
            Assert.Equal(
                weighted.GetProperty("estimate").GetDouble(),
                block.Methods[0].Estimates[place * ReplicateBlock.Size],
                1e-12
            );
            Assert.Equal(
                weighted.GetProperty("se").GetDouble(),
                block.Methods[0].StandardErrors[place * ReplicateBlock.Size],
                1e-12
            );
        }
    }

    private static string[] Words(string line) => ["power", .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
}
