using System.Text.Json;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

public sealed class OwlTests : IDisposable
{
    private readonly SearchStudy study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void It_finds_a_linear_rule_although_main_is_wrong()
    {
        study.Of(Linear, 1500).Model("~ x + z", main: "~ x + z");

        Assert.InRange(study.Lost("owl", Linear), 0, 0.015);
        Assert.InRange(study.Lost("q", Linear), 0.06, 1);
        study.Of(Linear, 300).Fit("owl").Said("plainly lacks a curve");
        Assert.DoesNotContain("lacks a curve", study.Model("~ x + z", main: "~ x + z + abs(x)").Fit("owl").Succeeded().Error);
    }

    [Theory]
    [InlineData("outcome = 'Y + 1000'", "~ x + z", "~ x")]
    [InlineData("outcome = 'Y + 1000'", "~ x + z", "~ 0 + x")]
    [InlineData("outcome = 'Y'", "~ I(1000 * x + 50) + I(z / 1000)", "~ x")]
    [InlineData("outcome = '-Y / 100'\ngoal = 'minimize'", "~ x + z", "~ x")]
    public void The_rule_does_not_depend_on_origins_or_units(string top, string contrast, string main)
    {
        study.Of(Linear, 300).Model("~ x + z").Save("owl");
        string[] plain = study.Advice();

        study.Model(contrast, top, main: main).Save("owl");

        Assert.Equal(plain, study.Advice());
        Assert.InRange(plain.Count(option => option == "yes"), 100, 200);
    }

    [Fact]
    public void The_words_and_the_coefficients_are_the_rule_and_have_no_intervals()
    {
        string report = study.Write("report.html", "");
        JsonElement stage = study.Of(Linear, 300).Model("~ x + z").Save("owl", "--report", report).Stage(1);
        Table patients = PatientData.Load(study.Data);
        var reader = new RuleReader(stage.Rule(), patients);
        double[] score = stage.At("search").Estimates("coefficients");
        string ByScore(int row) =>
            score[0] + (score[1] * patients.Find("x").NumberAt(row)) + (score[2] * patients.Find("z").NumberAt(row)) > 0
                ? "yes"
                : "no";

        Assert.Equal(study.Advice(), Enumerable.Range(0, 300).Select(reader.Option));
        Assert.Equal(study.Advice(), Enumerable.Range(0, 300).Select(ByScore));
        Assert.All(stage.At("search", "coefficients").EnumerateArray(), row =>
            Assert.Equal(JsonValueKind.Null, row.At("lower").ValueKind)
        );
        Assert.Contains("OWL: the option for each patient", File.ReadAllText(report));
    }

    [Fact]
    public void Searched_regimes_can_be_compared_with_others()
    {
        string owl = study.Write("owl.json", "");
        study.Of(Linear, 300).Model("~ x + z").Fit("owl", "--save", owl).Succeeded();
        JsonElement tree = study.Save("policy-tree", "--depth", "1");

        JsonElement regimes = Tool.Run(
                "compare",
                study.Data,
                "--model",
                study.ModelPath,
                "--regime",
                study.Regime,
                "--regime",
                owl,
                "--json"
            )
            .Json.At("regimes");

        Assert.Equal(tree.Number("value", "aipw", "estimate"), regimes[0].Number("aipw", "estimate"), 1e-10);
        Assert.Equal(study.Evaluate(owl).Number("value", "aipw", "estimate"), regimes[1].Number("aipw", "estimate"), 1e-10);
    }

    [Fact]
    public void It_finds_a_threshold_in_a_skewed_covariate_and_warns_of_the_skew()
    {
        static void Skewed(Patient patient)
        {
            bool isHigh = patient.Record("x", Math.Exp(1.5 * patient.Normal())) > 1;
            patient.Finish(patient.Treat("A", "no|yes", isHigh ? 1 : 0) * (isHigh ? 1 : -1));
        }

        Assert.InRange(study.Of(Skewed, 1000).Model("~ x", propensity: "~ 1").Lost("owl", Skewed), 0, 0.04);
        study.Fit("owl", "--folds", "3").Said("x is very skewed");
        Assert.DoesNotContain("skewed", study.Model("~ log(x)", propensity: "~ 1").Fit("owl", "--folds", "3").Succeeded().Error);
    }

    [Fact]
    public void A_contrast_without_an_intercept_is_refused() =>
        study.Of(Linear, 100).Model("~ 0 + x").Fit("owl").Failed(1, "always has an intercept");

    private static void Linear(Patient patient)
    {
        (double x, double z) = (patient.Measure("x"), patient.Measure("z"));
        int treated = patient.Treat("A", "no|yes", x + z > 0 ? 1 : 0, -0.7 * x);
        patient.Finish((2 * Math.Abs(x)) + (treated * (x + z)));
    }
}
