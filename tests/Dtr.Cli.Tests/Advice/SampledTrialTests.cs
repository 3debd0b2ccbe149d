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

    [Fact]
    public void Randomising_whole_clinics_is_not_taken_for_a_restriction()
    {
        // The file is in order of clinic, and level and uptake are the same throughout one.
        string scenario = scratch.Write(
            "scenario.toml",
            File.ReadAllText(Clinics)
                .Replace("clinic %% 2", "level > -9 & arm")
                .Replace("own    ~", "arm ~ per_cluster(bernoulli(0.5))\nown ~")
        );
        for (int seed = 1; seed <= 3; seed++)
        {
            string[] lines = Tool.Run("generate", scenario, "--seed", $"{seed}").Succeeded().Output.Trim().Split('\n');
            string data = scratch.Write(
                "data.csv",
                string.Join('\n', lines.Select((line, row) => $"{(row == 0 ? "id" : row)},{line}"))
            );

            Assert.Empty(Tool.Run("compare", data, "--model", Clinics, "--small-sample").Succeeded().Warnings());
            Tool.Run("compare", data, "--model", Clinics).Succeeded().Said("value may rest on as few as", "--small-sample");
            Assert.DoesNotContain(
                "\neligible",
                Tool.Run("init", data, "--treatment", "a1", "--treatment", "a2", "--outcome", "y").Succeeded().Output
            );
        }
    }

    [Theory]
    [InlineData("id", "1.{0}", "main = '~ 1'", "--text id")]
    [InlineData("site", "12345678901234567{0:00}", "main = '~ 1'", "--text site")]
    [InlineData("id", "{1}{0}", "main = '~ 1'", "differ only in letter case")]
    [InlineData("id", "c{0}", "main = '~ id'", "has its own coefficient")]
    [InlineData("id", "c{0}", "main = '~ 1'", "use --ci sandwich with --small-sample", "--small-sample", "--ci", "bootstrap")]
    public void A_doubtful_use_of_clusters_is_named(
        string column,
        string label,
        string main,
        string warning,
        params string[] flags
    )
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 96)
            .Select(row =>
                string.Format(CultureInfo.InvariantCulture, label, 1 + (row / 8), row == 3 ? "C" : "c")
                + $",{row % 2},{row * 37 % 11}"
            );
        string data = scratch.Write("data.csv", string.Join('\n', rows.Prepend($"{column},a,y")));
        string model = scratch.Write("model.toml", $"outcome = 'y'\ncluster = '{column}'\n[[stage]]\ntreatment = 'a'\n{main}");

        Outcome fit = Tool.Run(["fit", data, "--model", model, .. flags]).Said(warning);

        Assert.True(fit.ExitCode != 0 || !fit.Error.Contains("repeats", StringComparison.Ordinal), fit.Error);
    }

    [Fact]
    public void Sizing_a_trial_without_its_clusters_draws_a_warning()
    {
        string scenario = scratch.Write(
            "scenario.toml",
            File.ReadAllText(Clinics).Replace("cluster = \"clinic\"", "").Replace("clinic %%", "cluster %%")
        );

        Tool.Run("power", scenario, "--coefficient", "1:1", "--replicates", "200").Succeeded().Said("analysed as independent");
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
