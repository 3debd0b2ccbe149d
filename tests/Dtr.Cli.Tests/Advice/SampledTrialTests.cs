using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>From a file with weights or clusters to the printed advice.</summary>
public sealed class SampledTrialTests : IDisposable
{
    private static readonly string Clinics = Example.File("clinic-trial.toml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Weights_turn_the_advice_to_that_of_the_population()
    {
        // A tenth of the population is frail and loses 2 by the drug, and the rest gain 1. Half of the sample is frail.
        const string Model = "outcome = 'y'\n[[stage]]\ntreatment = 'drug'\npropensity = 0.5";
        string scenario = scratch.Write(
            "scenario.toml",
            "n = 2000\ngenerate = 'frail ~ bernoulli(0.5); w = ifelse(frail, 1, 9); drug ~ bernoulli(0.5); y ~ normal(drug*(1 - 3*frail), 1)'\n"
                + Model
        );
        string data = scratch.Write("data.csv", Tool.Run("generate", scenario).Succeeded().Output);
        string weighted = scratch.Write("weighted.toml", "weights = 'w'\n" + Model);

        Outcome fit = Tool.Run("fit", data, "--model", weighted).Succeeded();
        JsonElement json = Tool.Run("fit", data, "--model", weighted, "--json").Json;

        Assert.Contains("Rule: give 0", Tool.Run("fit", data, "--model", scenario).Output);
        Assert.Contains("Rule: give 1", fit.Output);
        Assert.Empty(fit.Warnings());
        Assert.InRange(0.7, json.Number("value", "aipw", "lower"), json.Number("value", "aipw", "upper"));
        Assert.InRange(json.Number("weights", "effective_n"), 1150, 1290);
    }

    [Fact]
    public void Few_clusters_draw_a_warning_whose_remedy_reaches_the_saved_regime()
    {
        string data = scratch.Write("data.csv", Tool.Run("generate", Clinics, "--set", "n=240").Succeeded().Output);
        string regime = scratch.PathOf("regime.json");

        Tool.Run("fit", data, "--model", Clinics).Succeeded().Said("only 12 clusters", "--small-sample");
        Outcome fit = Tool.Run("fit", data, "--model", Clinics, "--small-sample", "--save", regime, "--json");

        Assert.Empty(fit.Warnings());
        Assert.Equal((12, 11), (fit.Json.Number("cluster", "n"), fit.Json.Number("cluster", "df")));

        // At x1 = 0 the advantage is the contrast's intercept.
        string patient = scratch.Write("new.csv", "x1\n0\n");
        Dictionary<string, string> advice = Assert.Single(
            CsvRows.Parse(Tool.Run("recommend", regime, patient).Succeeded().Output)
        );
        JsonElement intercept = fit.Json.Stage(1).At("contrast")[0];
        double Read(string column) => double.Parse(advice[column], CultureInfo.InvariantCulture);
        Assert.Equal(2 * 2.200985 * intercept.Number("se"), Read("upper") - Read("lower"), 1e-4);
    }

    [Fact]
    public void An_option_that_two_clusters_gave_is_named()
    {
        string data = scratch.Write("data.csv", Tool.Run("generate", Clinics, "--set", "n=80").Succeeded().Output);

        Tool.Run("fit", data, "--model", Clinics, "--small-sample").Succeeded().Said("Only 2 clusters gave");
    }

    [Theory]
    [InlineData("--replicates", "3000")]
    [InlineData("--replicates", "500", "--set", "n=240", "--small-sample")]
    public void Intervals_cover_when_whole_clinics_are_randomised(params string[] flags)
    {
        JsonElement study = Tool.Run([
            "simulate",
            Clinics,
            "--method",
            "a",
            "--ci",
            "sandwich",
            "--value-patients",
            "0",
            "--json",
            .. flags,
        ]).Json;

        Assert.All(study.At("cells")[0].At("methods", "a", "contrast").EnumerateArray(), term =>
            Assert.InRange(term.Number("coverage"), 0.92, 0.98)
        );
    }
}
