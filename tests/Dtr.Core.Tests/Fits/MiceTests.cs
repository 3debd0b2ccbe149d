using Dtr.IO;
using static Dtr.Core.Tests.Samples;

namespace Dtr.Core.Tests;

/// <summary>Pooled results against mice's <c>pool</c>, as tests/data/mice/expected.R recorded them.</summary>
public sealed class MiceTests
{
    /// <summary>R's derivatives are numerical.</summary>
    private const double Tolerance = 1e-7;

    private static readonly Table Data = DataFile.Read(Repository.File("tests/data/mice/data.csv"));
    private static readonly Model Model = ModelFile.Read(Repository.File("tests/data/mice/model.toml"));
    private static readonly Model Sampled = Model with { Weights = "w", Cluster = "clinic" };

    [Theory]
    [InlineData("q")]
    [InlineData("a")]
    [InlineData("dwols")]
    public void A_fit_is_pooled_as_mice_does(string method) => AssertFit(method, Model.FitTo(Data, Methods.Parse(method).Value));

    [Fact]
    public void Weights_and_clusters_are_pooled_as_mice_does() => AssertFit("a sampled", Sampled.FitTo(Data, Method.ALearning));

    [Fact]
    public void With_few_clusters_the_corrected_errors_are_pooled_on_the_clusters_degrees_of_freedom()
    {
        var options = new FitOptions { Intervals = new() { SmallSample = true } };
        Model linear = Sampled.With(2, stage => stage with { Main = "~ X1 * A1 + X2" });
        Table Set(int set) => Data.Take([.. Enumerable.Range(140 * set, 140)]);
        Estimate Slope(Model model, Table data) => model.FitTo(data, options).Stages[0].Contrast[1].Estimate;

        Estimate[] sets = [.. Enumerable.Range(1, 5).Select(set => Slope(linear with { Imputation = default }, Set(set)))];

        AssertClose(Figures(RubinsRules.Pool(sets, 19, 0.95)), Figures(Slope(linear, Data)), 1e-9);
    }

    [Fact]
    public void An_evaluation_is_pooled_as_mice_does()
    {
        WrittenRule[] rules = [new("A1", "X1 < 0.5"), new("A2", "X2 > 0")];

        Evaluation evaluation = Learning.EvaluateRules(new(), Model, rules, Data).Unwrap();

        AssertValue("rules", evaluation.Value);
        AssertPooled("rules", "difference", [evaluation.Comparisons[0].WeightedDifference.Value]);
        Assert.Equal([140, 100], evaluation.Stages.Select(stage => stage.Patients));
        Assert.Equal(5, evaluation.Comparisons.Count);
    }

    [Fact]
    public void The_saved_regime_has_the_pooled_coefficients_and_covariance()
    {
        Regime regime = RegimeFile.Parse(RegimeFile.ToJson(Model.FitTo(Data).Regime), "regime.json");

        var advice = (Treat)Regimes.RecommendAllAt(2, regime, Csv("R,A1,X1,X2,Z\n0,1,0,2,1")).Unwrap()[0];

        Estimate advantage = advice.Advantage.Value.Estimate;
        AssertClose(Expected("advantage", "X2 = 2").Single()[..2], [advantage.Value, advantage.StandardError.Value], Tolerance);

        double degrees = Expected("q", "1 contrast").Concat(Expected("q", "2 contrast")).Min(row => row[2]);
        double halfWidth = Wald.CriticalValue(0.95, degrees) * advantage.StandardError.Value;
        Assert.Equal(advantage.Value + halfWidth, advantage.Interval.Value.Upper, 1e-6);
    }

    [Fact]
    public void The_disagreement_is_that_of_the_sets_own_rules() =>
        AssertClose(
            File.ReadLines(Repository.File("tests/data/mice/disagreement.tsv")).Select(Parse),
            Model.FitTo(Data).Stages.Select(stage => stage.Disagreement.Value),
            1e-12
        );

    private static void AssertFit(string name, Fit fit)
    {
        foreach (StageFit stage in fit.Stages)
        {
            AssertPooled(name, $"{stage.Number} main", stage.Main.Select(row => row.Estimate));
            AssertPooled(name, $"{stage.Number} contrast", stage.Contrast.Select(row => row.Estimate));
            AssertPooled(name, $"{stage.Number} propensity", stage.Propensity.Select(row => row.Estimate));
        }

        AssertValue(name, fit.Value);
    }

    private static void AssertValue(string name, RegimeValue value)
    {
        AssertPooled(name, "plugin", [value.Plugin], tested: false);
        AssertPooled(name, "observed", [value.Observed], tested: false);
        AssertPooled(name, "weighted", [value.Weighted.Value], tested: false);
    }

    private static void AssertPooled(string name, string part, IEnumerable<Estimate> actual, bool tested = true) =>
        AssertClose(Expected(name, part).SelectMany(row => tested ? row : row[..^1]), actual.SelectMany(Figures), Tolerance);

    private static double[] Figures(Estimate estimate) =>
        [
            estimate.Value,
            estimate.StandardError.Value,
            estimate.Pooling.Value.DegreesOfFreedom,
            estimate.Pooling.Value.FractionOfMissingInformation,
            estimate.Interval.Value.Lower,
            estimate.Interval.Value.Upper,
            .. estimate.PValue.AsEnumerable(),
        ];

    private static IEnumerable<double[]> Expected(string name, string part) =>
        File.ReadLines(Repository.File("tests/data/mice/pooled.tsv"))
            .Select(line => line.Split('\t'))
            .Where(row => row[0] == name && row[1] == part)
            .Select(row => Array.ConvertAll(row[2..], Parse));
}
