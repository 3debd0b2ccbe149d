using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Dtr.Cli.Tests.SmartFiles;

namespace Dtr.Cli.Tests;

/// <summary>The numbers of a comparison, against tests/data/compare/expected.R and the formulas.</summary>
public sealed class CompareAgainstRTests : IDisposable
{
    private readonly SmartFiles trial = new();

    public void Dispose() => trial.Dispose();

    [Theory]
    [InlineData("weighted", 1e-9)]
    [InlineData("aipw", 1e-6)]
    public void Means_errors_and_the_test_are_those_of_R(string estimator, double tolerance)
    {
        JsonElement comparison = trial.Compare(SmartFiles.Model, "--json").Json;

        AssertAsInR(estimator, comparison, estimator, tolerance);
        JsonElement test = comparison.At("omnibus", estimator);
        Assert.Equal(JsonValueKind.Null, test.At("denominator_df").ValueKind);
    }

    [Fact]
    public void Weights_and_clusters_give_the_weighted_and_clustered_regression()
    {
        trial.Set("w", row => $"{1 + (Id(row) % 3)}");
        trial.Set("clinic", row => $"c{Id(row) % 25}");

        Outcome outcome = trial.Compare("weights = 'w'\ncluster = 'clinic'\n" + SmartFiles.Model, "--json");

        AssertAsInR("sampled", outcome.Said("only 25 clusters").Json, "weighted", 1e-9);
    }

    [Fact]
    public void Few_clusters_get_t_intervals_and_an_F_test_and_too_few_get_no_test()
    {
        string model = "cluster = 'clinic'\n" + SmartFiles.Model;
        trial.Set("clinic", row => $"c{Id(row) % 12}");
        JsonElement comparison = trial.Compare(model, "--small-sample", "--json").Json;
        trial.Set("clinic", row => $"c{Id(row) % 5}");
        Outcome tooFew = trial.Compare(model, "--small-sample", "--json");

        JsonElement test = comparison.At("omnibus", "weighted");
        JsonElement mean = comparison.At("regimes")[0].At("weighted");
        Assert.Equal(2.200985, (mean.Number("upper") - mean.Number("estimate")) / mean.Number("se"), 1e-6);
        Assert.Equal((7, 5), (test.Number("df"), test.Number("denominator_df")));
        Assert.Equal(1 - FisherSnedecor.CDF(7, 5, test.Number("statistic") * 5 / (11 * 7)), test.Number("p_value"), 1e-9);
        Assert.Equal(JsonValueKind.Null, tooFew.Said("no test", "in only 5 clusters").Json.At("omnibus", "weighted").ValueKind);
    }

    [Fact]
    public void Imputations_are_pooled_by_Rubins_rules()
    {
        const string Model = Start + "eligible = 'responded == 0'\npropensity = 0.5";
        var random = new Random(3);
        List<Dictionary<string, string>> stacked = [];
        List<JsonElement> sets = [];
        for (int set = 1; set <= 3; set++)
        {
            trial.Set("final", row => Id(row) % 4 == 0 ? $"{random.Next(5, 30)}" : row["final"]);
            sets.Add(trial.Compare(Model, "--json").Json);
            stacked.AddRange(trial.Rows.Select(row => new Dictionary<string, string>(row) { ["imp"] = $"{set}" }));
        }

        trial.Rows.Clear();
        trial.Rows.AddRange(stacked);
        JsonElement pooled = trial.Compare("imputation = 'imp'\n" + Model, "--json").Json;
        JsonElement pair = trial.Compare("imputation = 'imp'\n" + Model, ["--json", .. Rules("add"), .. Rules("switch")]).Json;

        double[] differences = [.. sets.Select(set => set.At("differences")[0].Number("aipw", "estimate"))];
        double within = sets.Average(set => Math.Pow(set.At("differences")[0].Number("aipw", "se"), 2));
        double total = within + (differences.Variance() * 4 / 3);
        Assert.Equal(480, pooled.Number("n"));
        Assert.Equal(Each(sets[0], "regimes", "n"), Each(pooled, "regimes", "n"));
        Assert.Equal(differences.Average(), pooled.At("differences")[0].Number("aipw", "estimate"), 1e-9);
        Assert.Equal(Math.Sqrt(total), pooled.At("differences")[0].Number("aipw", "se"), 1e-9);

        // For one difference, D1 is the square of Rubin's t, with his degrees of freedom.
        Assert.Equal(Math.Pow(differences.Average(), 2) / total, pair.Number("omnibus", "aipw", "statistic"), 1e-8);
        AssertClose([2 * Math.Pow(total / (total - within), 2)], [pair.Number("omnibus", "aipw", "denominator_df")], 1e-7);
    }

    private static int Id(Dictionary<string, string> row) => int.Parse(row["id"], CultureInfo.InvariantCulture);

    private static void AssertAsInR(string name, JsonElement comparison, string estimator, double tolerance)
    {
        Dictionary<string, double[]> expected = File.ReadLines(Repository.File("tests/data/compare/expected.tsv"))
            .Select(line => line.Split('\t'))
            .Where(cells => cells[0] == name)
            .ToDictionary(
                cells => cells[1],
                cells => Array.ConvertAll(cells[2..], cell => double.Parse(cell, CultureInfo.InvariantCulture))
            );
        JsonElement test = comparison.At("omnibus", estimator);

        AssertClose(expected["mean"], Each(comparison, "regimes", estimator, "estimate"), tolerance);
        AssertClose(expected["se"], Each(comparison, "regimes", estimator, "se"), tolerance);
        AssertClose(expected["difference_se"], Each(comparison, "differences", estimator, "se"), tolerance);
        AssertClose(expected["omnibus"], [test.Number("statistic"), test.Number("df")], tolerance);
    }

    private string[] Rules(string second) =>
        ["--regime", trial.Scratch.Write($"{second}.toml", $"[rules]\nfirst = 'drug'\nsecond = '{second}'")];
}
