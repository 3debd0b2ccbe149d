using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class ValueTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_weighted_value_is_the_followers_weighted_mean_with_its_ratio_error()
    {
        (double Weight, double Outcome)[] followers =
        [
            .. CsvRows
                .Parse(File.ReadAllText(Fault.File("ipw-origin")))
                .Where(row => row["A1"] == "1" && row["A2"] != "0")
                .Select(row => (row["R"] == "1" ? 2.0 : 4.0, double.Parse(row["Y"], CultureInfo.InvariantCulture))),
        ];
        double total = followers.Sum(each => each.Weight);
        double mean = followers.Sum(each => each.Weight * each.Outcome) / total;

        JsonElement evaluation = Evaluate("--json").Json;

        Assert.Equal(mean, evaluation.Number("value", "weighted", "estimate"), 1e-10);
        Assert.Equal(
            Math.Sqrt(followers.Sum(each => Math.Pow(each.Weight * (each.Outcome - mean), 2))) / total,
            evaluation.Number("value", "weighted", "se"),
            1e-10
        );
        Assert.Equal(mean * total / 160, evaluation.Number("value", "ipw", "estimate"), 1e-10);
        Assert.All(evaluation.At("comparisons").EnumerateArray(), each =>
        {
            Assert.InRange(each.Number("weighted", "estimate"), 99.5, 105.5);
            Assert.Equal(mean - each.Number("weighted", "estimate"), each.Number("weighted_difference", "estimate"), 1e-10);
        });
    }

    [Fact]
    public void Raw_ipw_is_in_neither_the_text_nor_the_report()
    {
        string text = Evaluate("--report", scratch.PathOf("a.html")).Succeeded().Output;
        string fit = Example.Fit("hiv", "--report", scratch.PathOf("b.html")).Succeeded().Output;

        Assert.All([text, fit, File.ReadAllText(scratch.PathOf("a.html")), File.ReadAllText(scratch.PathOf("b.html"))], shown =>
        {
            Assert.Contains("Weighted", shown);
            Assert.DoesNotMatch(@"\bIPW\b", shown);
        });
    }

    [Fact]
    public void A_small_fit_has_the_cross_fitted_values_unasked_and_says_that_the_others_flatter()
    {
        Assert.Equal(
            Example.Fit("hiv", "--cross-fit", "--json").Json.At("value").GetRawText(),
            Example.Fit("hiv", "--json").Json.At("value").GetRawText()
        );
        Assert.Matches(
            "(?s)Cross-fitted AIPW.*Cross-fitted weighted.*Plug-in.*Trust the cross-fitted.*flatters",
            Example.Fit("hiv").Output
        );
    }

    [Fact]
    public void A_regime_is_known_again_on_its_own_patients_in_any_order_and_not_on_others()
    {
        string regime = scratch.PathOf("regime.json");
        Example.Fit("hiv", "--save", regime).Succeeded();
        string[] lines = File.ReadAllLines(Example.File("hiv.csv"));
        string reordered = scratch.Write(
            "same.csv",
            string.Join('\n', lines[1..].Reverse().Prepend(lines[0]).Select(line => $"note;{line.Replace(',', ';')}"))
        );
        string fresh = scratch.Write("fresh.csv", Tool.Run("generate", "hiv", "--seed", "2").Succeeded().Output);
        Outcome On(string data) =>
            Tool.Run("evaluate", data, "--model", Example.File("hiv.toml"), "--regime", regime).Succeeded();

        On(Example.File("hiv.csv")).Said("warning: The regime was fitted to these same patients");
        On(reordered).Said("fitted to these same patients");
        Assert.Empty(On(fresh).Warnings());
    }

    [Fact]
    public void A_regime_that_nobody_followed_says_that_and_not_that_a_propensity_is_missing()
    {
        string rules = scratch.Write(
            "rules.toml",
            "[rules]\n" + string.Concat(Enumerable.Range(1, 5).Select(stage => $"A{stage} = '0'\n"))
        );
        Outcome evaluation = Tool.Run(
            "evaluate",
            Fault.File("no-followers"),
            "--model",
            Fault.File("no-followers", "model.toml"),
            "--regime",
            rules
        );

        Assert.All([Fault.Fit("no-followers"), evaluation], outcome =>
        {
            Assert.Contains("Nobody followed the regime", outcome.Succeeded().Output);
            Assert.DoesNotContain("propensity", outcome.Output + outcome.Error);
        });
    }

    private static Outcome Evaluate(params string[] flags) =>
        Tool.Run([
            "evaluate",
            Fault.File("ipw-origin"),
            "--model",
            Fault.File("ipw-origin", "model.toml"),
            "--regime",
            Fault.File("ipw-origin", "rules.toml"),
            .. flags,
        ]);
}
