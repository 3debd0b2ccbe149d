using System.Text.Json;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

public sealed class ModelCheckTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_starter_carries_the_first_effect_into_the_second_stage()
    {
        JsonElement fit = Fit(
            Fault.File("starter-tailoring"),
            Tool.Run("init", Fault.File("starter-tailoring")).Succeeded().Output
        ).Json;

        Assert.Equal(-1.690, fit.Stage(1).Estimates()[1], 0.0005);
    }

    [Fact]
    public void The_starter_leaves_responders_out_of_the_second_decision()
    {
        string data = Fault.File("starter-filler");
        string model = Tool.Run("init", data).Succeeded().Output;

        JsonElement second = Fit(data, model).Json.Stage(2);

        Assert.Contains("eligible = \"R == 0\"", model);
        Assert.Equal(["-1", "1"], second.Options());
        Assert.Equal(second.Number("n"), second.Number("recommended", "1"));
        Assert.Equal(
            1.384,
            Fit(data, TwoStages("~ x", "~ x", "~ x + A1") + "eligible = 'R == 0'").Json.Stage(2).Estimates()[0],
            0.0005
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("options = [-1, 0, 1]")]
    public void A_fit_warns_when_another_column_decides_who_got_an_option(string options)
    {
        Outcome fit = Fit(Fault.File("starter-filler"), TwoStages("~ x", "~ x", "~ x") + options);

        Assert.Contains("is '0' for all", fit.Warnings()[0]);
        Assert.Contains("Write eligible = \"R == 0\"", fit.Warnings()[0]);
    }

    [Fact]
    public void A_fit_warns_of_an_option_that_some_patients_never_get()
    {
        string model = Regex.Replace(File.ReadAllText(Example.File("three-arm.toml")), "feasible.*", "");

        Fit(Example.File("three-arm.csv"), model, "--method", "a")
            .Succeeded()
            .Said("nobody with egfr < 60 received 'high'", "feasible = { \"high\" = \"egfr >= 60\" }");
    }

    [Theory]
    [InlineData("~ x1", "~ x1", "~ x1 + A1 + x2", "main lacks A1:x1.")]
    [InlineData("~ x1", "~ x1", "~ x2", "main lacks x1, A1 and A1:x1.")]
    [InlineData("~ 1", "~ x1", "~ x1*A1 + x2", "Stage 1 (A1): main lacks x1.")]
    [InlineData("~ x1", "~ ns(x1, 2)", "~ x1*A1 + x2", "main lacks ns(x1, 2) and A1:ns(x1, 2).")]
    [InlineData("~ x1", "~ (x1 > 0)", "~ x2", "A1:I(x1 > 0)")]
    public void Q_learning_says_what_main_lacks_and_pasting_that_ends_the_warning(
        string main,
        string contrast,
        string later,
        string lack
    )
    {
        string data = Fault.File("starter-tailoring");
        string warning = Fit(data, TwoStages(main, contrast, later)).Succeeded().Said(lack).Warnings()[0];
        string Pasted(int stage, string own) =>
            Regex.Match(warning, $"Stage {stage} .*?Write main = \"(.*?)\"") is { Success: true } found
                ? found.Groups[1].Value
                : own;

        Outcome mended = Fit(data, TwoStages(Pasted(1, main), contrast, Pasted(2, later))).Succeeded();

        Assert.DoesNotContain("main lacks", mended.Error);
        Assert.DoesNotContain("main lacks", Fit(data, TwoStages(main, contrast, later), "--method", "a").Succeeded().Error);
    }

    [Fact]
    public void Q_learning_names_a_confounder_that_only_the_propensity_has()
    {
        string model = "outcome = 'Y'\n[[stage]]\ntreatment = 'A1'\npropensity = '~ S1'";

        Fit(Example.File("hiv.csv"), model).Succeeded().Said("Write main = \"~ S1\"");
    }

    [Fact]
    public void A_simulation_says_what_Q_learning_lacks_too() =>
        Tool.Run("simulate", Fault.File("dwols-main", "model.toml"), "--methods", "q", "--replicates", "20")
            .Succeeded()
            .Said("main lacks X");

    [Theory]
    [InlineData("hiv", "hiv", "q,a,dwols,regret")]
    [InlineData("hiv", "hiv-splines", "q,a,dwols")]
    [InlineData("hiv", "hiv-nonlinear", "q,a,dwols")]
    [InlineData("three-arm", "three-arm", "a,dwols")]
    [InlineData("three-stage", "three-stage", "a,dwols")]
    [InlineData("depression", "depression", "a,dwols")]
    public void The_clean_examples_draw_no_warning_of_their_model_or_data(string data, string model, string methods)
    {
        Outcome fit = Tool.Run("fit", Example.File($"{data}.csv"), "--model", Example.File($"{model}.toml"), "--method", methods)
            .Succeeded();

        Assert.All(fit.Warnings(), warning => Assert.Matches("cannot be told from zero|Positivity", warning));
    }

    [Fact]
    public void A_warning_that_many_stages_share_is_given_once()
    {
        Outcome fit = Example.Fit("monthly").Succeeded();

        Assert.Single(fit.Warnings(), warning => warning.Contains("main lacks", StringComparison.Ordinal));
        Assert.Contains("main lacks", fit.Warnings()[0]);
    }

    [Theory]
    [InlineData("sandwich")]
    [InlineData("bootstrap")]
    public void Dwols_adds_the_contrasts_terms_to_main(string intervals)
    {
        Outcome fit = Fault.Fit("dwols-main", "--method", "dwols", "--ci", intervals, "--json").Said("X added to main");

        JsonElement slope = fit.Json.Stage(1).At("contrast")[1];
        Assert.Equal(["(Intercept)", "X"], fit.Json.Stage(1).Terms("main"));

        // R's lm(Y ~ X*A), since the weights are all 0.5.
        Assert.Equal(-1.048463950, slope.Number("estimate"), 1e-8);
        Assert.InRange(-1.049, slope.Number("lower"), slope.Number("upper"));
    }

    [Fact]
    public void Dwols_does_so_on_the_engine_and_leaves_the_other_methods_alone()
    {
        Outcome study = Tool.Run(
            "simulate",
            Fault.File("dwols-main", "model.toml"),
            "--methods",
            "q,dwols",
            "--replicates",
            "400",
            "--ci",
            "sandwich",
            "--json"
        );

        JsonElement Slope(string method) => study.Json.At("cells")[0].At("methods", method, "contrast")[1];
        study.Said("X added to main");
        Assert.Equal("cpu", study.Json.Text("backend"));
        Assert.Equal(1, Slope("q").Number("mean"), 0.02);
        Assert.Equal(-1, Slope("dwols").Number("mean"), 0.02);
        Assert.InRange(Slope("dwols").Number("coverage"), 0.92, 0.98);
    }

    [Fact]
    public void Shards_from_before_that_correction_open_with_a_warning_and_never_mix_with_new_ones()
    {
        string old = Repository.File("tests/data/shards-before-correction");
        string corrected = scratch.PathOf("shard-2-of-2.json");
        string[] study = ["--methods", "dwols", "--replicates", "512", "--set", "n=100", "--value-patients", "0"];
        Tool.Run(["simulate", Fault.File("dwols-main", "model.toml"), .. study, "--shard", "2/2", "--out", corrected])
            .Succeeded();

        Outcome merged = Tool.Run("merge", old, "--json")
            .Said("warning: These replicates were run by an estimator that has since been corrected");

        Assert.Equal(1, merged.Json.At("cells")[0].At("methods", "dwols", "contrast")[1].Number("mean"), 0.1);
        Assert.DoesNotContain("added to main", merged.Error);
        Assert.Contains("corrected: dWOLS", Tool.Run("merge", Path.Combine(old, "shard-1-of-2.json"), corrected).Error);
    }

    [Fact]
    public void Dwols_warns_where_main_cannot_be_completed()
    {
        string model =
            "outcome = 'Y'\n[[stage]]\ntreatment = 'A'\ncontrast = 'a + b*X'\nstart = { a = 0, b = 1 }\npropensity = 0.5";

        Fit(Fault.File("dwols-main"), model, "--method", "dwols")
            .Succeeded()
            .Said("main cannot take the shape of the contrast", "--method a");
    }

    private static string TwoStages(string main, string contrast, string later) =>
        $"""
            outcome = "Y"
            [[stage]]
            treatment = "A1"
            main = "{main}"
            contrast = "{contrast}"
            propensity = 0.5
            [[stage]]
            treatment = "A2"
            main = "{later}"
            propensity = "~ 1"

            """;

    private Outcome Fit(string data, string model, params string[] flags) =>
        Tool.Run(["fit", data, "--model", scratch.Write("model.toml", model), "--json", .. flags]);
}
