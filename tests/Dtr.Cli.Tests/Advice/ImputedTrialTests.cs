using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>From the long file that mice wrote in tests/data/mice/trial.R to the printed advice.</summary>
public sealed class ImputedTrialTests : IDisposable
{
    private static readonly string Data = Repository.File("tests/data/mice/trial.csv");
    private static readonly string Model = Repository.File("tests/data/mice/trial.toml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_printed_rules_and_the_saved_regime_are_near_the_truth()
    {
        Outcome fit = Fit(Model, "--save", scratch.PathOf("regime.json")).Succeeded();

        // The true thresholds are 60 and 50, and each covariate's standard deviation is 10.
        Assert.InRange(Threshold(fit, @"give therapy if age > (\S+), otherwise drug"), 57, 63);
        Assert.InRange(Threshold(fit, @"give switch if score > (\S+), otherwise stay"), 47, 53);
        Assert.Contains("400 patients, 2 stages", fit.Output);
        Assert.Matches(@"Pooled over 5 imputations(.|\n)* df +FMI\n(.|\n)*differs between imputations: \d", fit.Output);
        fit.Said("Imputation 0 is taken to be the incomplete data", "rest on imputed values of 'age' and 'score'");
        Assert.Contains("cannot be told from zero", Assert.Single(fit.Warnings()));
        Assert.DoesNotContain("m-out-of-n", fit.Error);

        string patients = scratch.Write("new.csv", "age,first,score\n45,,\n75,,\n45,drug,35\n75,therapy,65\n");
        string advice = Tool.Run("recommend", scratch.PathOf("regime.json"), patients).Succeeded().Output;
        Assert.Equal(["option", "drug", "therapy", "stay", "switch"], advice.Trim().Split('\n').Select(line => line.Split(',')[4]));
    }

    [Fact]
    public void The_true_value_is_recovered_where_the_complete_patients_miss_it()
    {
        // The mean is 31 under therapy and staying, and each stage's rule adds E max(0, 3Z).
        double truth = 31 + (2 * 3 / Math.Sqrt(2 * Math.PI));
        string rules = scratch.Write(
            "rules.toml",
            "[rules]\nfirst = \"ifelse(age < 60, 'drug', 'therapy')\"\nsecond = \"score > 50\"\n"
        );
        string incomplete = scratch.Write("incomplete.csv", string.Join('\n', File.ReadLines(Data).Take(401)));

        JsonElement pooled = Tool.Run("evaluate", Data, "--model", Model, "--regime", rules, "--json").Json;
        JsonElement complete = Tool.Run("evaluate", incomplete, "--model", WithoutKey(), "--regime", rules, "--json").Json;

        Assert.InRange(truth, pooled.Number("value", "aipw", "lower"), pooled.Number("value", "aipw", "upper"));
        Assert.True(complete.Number("value", "aipw", "upper") < truth);
        Assert.InRange(pooled.Stage(1).Number("disagreement"), 0.05, 0.3);
    }

    [Fact]
    public void Methods_side_by_side_are_each_pooled_in_the_json_and_the_report()
    {
        JsonElement json = Fit(
            Model,
            "--method",
            "q,a,dwols,regret",
            "--tree",
            "1",
            "--json",
            "--report",
            scratch.PathOf("fit.html")
        ).Json;

        Assert.Equal(4, json.At("fits").GetArrayLength());
        Assert.All(json.At("fits").EnumerateArray(), fit =>
        {
            JsonElement slope = fit.Stage(2).At("contrast")[1];
            Assert.Equal((400, 5, ".imp"), (fit.Number("n"), fit.Number("imputation", "sets"), fit.Text("imputation", "column")));
            Assert.InRange(0.3, slope.Number("lower"), slope.Number("upper"));
            Assert.InRange(slope.Number("fmi"), 0.1, 0.9);
            Assert.InRange(slope.Number("df"), 4, 393);
            Assert.InRange(fit.Stage(2).Number("disagreement"), 0.05, 0.4);
        });
        string page = File.ReadAllText(scratch.PathOf("fit.html"));
        string[] phrases =
        [
            ">FMI<",
            "differs between imputations",
            "show the first imputation",
            "missing at random",
            "drug, then switch",
        ];
        Assert.All(phrases, phrase => Assert.Contains(phrase, page));
    }

    [Fact]
    public void The_stack_without_the_key_draws_a_warning() =>
        Fit(WithoutKey()).Succeeded().Said("warning", "standard errors are too small", "set imputation = \".imp\"");

    [Fact]
    public void What_cannot_be_pooled_is_refused_by_name()
    {
        string flexible = scratch.Write("flexible.toml", File.ReadAllText(Model) + "flexible = [\"q\"]\n");
        string scenario = scratch.Write(
            "scenario.toml",
            "imputation = \"set\"\n" + File.ReadAllText(Repository.File("scenarios/nonregular.toml"))
        );

        Fit(Model, "--ci", "bootstrap").Failed(2, "Bootstrap intervals", "multiple imputation");
        Fit(flexible).Failed(1, "Stage 2 (second)", "flexible Q-function", "multiple imputation");
        Tool.Run("simulate", scenario, "--replicates", "2").Failed(1, "multiple imputation");
    }

    private static Outcome Fit(string model, params string[] flags) => Tool.Run(["fit", Data, "--model", model, .. flags]);

    private static double Threshold(Outcome fit, string rule) =>
        double.Parse(Regex.Match(fit.Output, rule).Groups[1].Value, CultureInfo.InvariantCulture);

    private string WithoutKey() =>
        scratch.Write("plain.toml", File.ReadAllText(Model).Replace("imputation = \".imp\"", "", StringComparison.Ordinal));
}
