using System.Text.Json;
using static Dtr.Cli.Tests.StudyOutput;

namespace Dtr.Cli.Tests;

public sealed class SurvivalAndDoseStudyTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, double> OptimalValues =>
        new()
        {
            { "survival", 5 - 0.2 - (0.3 / 3) },
            { "lines", 3 - (0.5 / 3) + (0.7 * 0.7 / 2) },
            { "doses", 10 + Math.Sinh(1) },
        };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(OptimalValues))]
    public void A_learning_finds_the_examples_truths_although_main_is_wrong(string name, double optimal)
    {
        JsonElement cell = Simulate(name, "--methods=a", "--ci=sandwich", "--replicates=20", "--set=n=500", "--json").Cell();

        JsonElement method = cell.Of("a");
        cell.IsNear("optimal_value", optimal);
        Assert.Equal(0, method.Figure("failed"));
        Assert.InRange(method.Figure("regret"), 0, 0.06);
        Assert.Equal(name == "lines", method.GetProperty("efficiency").ValueKind == JsonValueKind.Null);
        Assert.Equal(4, method.GetProperty("contrast").GetArrayLength());
        Assert.All(method.GetProperty("contrast").EnumerateArray(), coefficient =>
        {
            coefficient.IsNear("bias", 0);
            Assert.InRange(coefficient.Figure("coverage"), 0.75, 1);
        });
    }

    [Theory]
    [InlineData("survival", "mean survival time up to 5 of 200 fresh patients", "(time gained)")]
    [InlineData("lines", "mean log survival time of 200 fresh patients", "(log ratio of times)")]
    [InlineData(
        "doses",
        "Stage 1 (dose1), contrast: (Intercept), truth 2.5",
        "Stage 1 (dose1), curvature: (Intercept), truth -0.25"
    )]
    public void The_text_is_in_the_terms_of_a_fit(string name, string first, string second)
    {
        string text = Simulate(name, "--replicates=2", "--set=n=200").Succeeded().Said("ran through Core").Output;

        Assert.Contains(first, text, StringComparison.Ordinal);
        Assert.Contains(second, text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_replicate_is_the_fit_of_its_generated_data_and_tells_curvature_from_contrast()
    {
        (string data, string estimates) = (scratch.PathOf("data.csv"), scratch.PathOf("estimates.csv"));
        Tool.Run("generate", Scenario("doses"), "--out", data).Succeeded();
        JsonElement fit = Tool.Run("fit", data, "--model", Scenario("doses"), "--method=dwols", "--json").Json;

        Outcome study = Simulate(
            "doses",
            "--methods=dwols",
            "--replicates=1",
            "--ci=sandwich",
            "--estimates",
            estimates,
            "--json"
        );

        JsonElement fitted = fit.GetProperty("stages")[1].GetProperty("curvature")[0];
        JsonElement simulated = study.Cell().Of("dwols").GetProperty("curvature")[1];
        Assert.Equal(fitted.Figure("estimate"), simulated.Figure("mean"), 1e-12);
        Assert.Equal(fitted.Figure("upper") - fitted.Figure("lower"), simulated.Figure("width"), 1e-12);
        Assert.Contains(",2,curvature,,(Intercept),", File.ReadLines(estimates).Last(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--curvature", -0.25)]
    [InlineData("--seed=1", 2)]
    public void Power_tests_the_part_that_is_named(string flag, double truth)
    {
        Outcome outcome = Tool.Run(
            "power",
            Scenario("doses"),
            "--coefficient=2:1",
            flag,
            "--replicates=100",
            "--max-n=8",
            "--json"
        );

        Assert.Equal(truth, outcome.Json.Figure("true_effect"));
    }

    /// <summary>The first treatment gains 0.2 on average, whatever follows it.</summary>
    [Fact]
    public void Embedded_regimes_have_their_uncensored_means()
    {
        string[] aim = ["--difference=1,1", "--versus=0,1", "--replicates=100", "--max-n=8", "--json"];

        JsonElement size = Tool.Run(["power", Scenario("survival"), .. aim]).Json;

        size.IsNear("true_effect", 0.2);
        size.GetProperty("regimes")[0].IsNear("mean", 4.7 - (0.3 * 0.3 / 2) - (0.6 * 0.5 * 0.5 / 2.4));
    }

    [Theory]
    [InlineData("doses")]
    [InlineData("lines")]
    public void Embedded_regimes_need_weighted_values(string name) =>
        Tool.Run("power", Scenario(name), "--best").Failed(1, "weighted values", "--coefficient or --regret");

    [Fact]
    public void Censoring_that_is_not_marked_is_refused_in_whichever_cell_it_appears()
    {
        string text = File.ReadAllText(Scenario("survival"));
        string unmarked = scratch.Write(
            "s.toml",
            text.Replace("censoring(exponential(rate*exp(0.5*age)))", "exponential(rate)", StringComparison.Ordinal)
        );

        Tool.Run("simulate", unmarked, "--sweep=rate=1e-9,0.1").Failed(1, "true value cannot be known", "--value-patients 0");
        Tool.Run("simulate", unmarked, "--replicates=2", "--value-patients=0").Succeeded();
    }

    [Fact]
    public void The_engine_declines_a_Weibull_draw_by_name()
    {
        string scenario = scratch.Write(
            "s.toml",
            "n = 50\noutcome = 'Y'\ngenerate = 'A ~ bernoulli(0.5); Y ~ weibull(2, 1 + A)'\n[[stage]]\ntreatment = 'A'\ntruth = [0.886]"
        );

        JsonElement cell = Tool.Run("simulate", scenario, "--replicates=32", "--json").Said("weibull()").Cell();

        cell.IsNear("optimal_value", Math.Sqrt(Math.PI));
    }

    [Theory]
    [InlineData("survival", "--methods=dwols")]
    [InlineData("lines", "--ci=sandwich")]
    [InlineData("doses", "--sweep=bend=0.2,0.3")]
    [InlineData("box", "--methods=policy-tree")]
    public void Shards_have_a_new_format_and_merge_to_the_output_of_one_machine(string name, string flag)
    {
        string[] study = [flag, "--replicates=3", "--set=n=150", "--json"];
        string shard = scratch.PathOf("shard-1-of-1.json");
        Simulate(name, [.. study, "--shard=1/1", "--out", shard]).Succeeded();

        JsonElement merged = Tool.Run("merge", shard, "--json").Json;

        Assert.Contains("\"format\": 2,", File.ReadAllText(shard), StringComparison.Ordinal);
        Assert.Equal(Simulate(name, study).Json.GetProperty("cells").GetRawText(), merged.GetProperty("cells").GetRawText());
    }
}
