using static Dtr.Core.Tests.SurvivalSamples;

namespace Dtr.Core.Tests;

public class SurvivalInferenceTests
{
    private static readonly FitOptions ALearning = new() { Method = Method.ALearning };

    [Theory]
    [InlineData("km")]
    [InlineData("cox")]
    [InlineData("strata")]
    [InlineData("accelerated")]
    public void With_weights_clusters_and_ties_estimates_and_errors_match_the_jackknife_in_R(string name)
    {
        double[] expected = [.. FromR("survival.tsv").Single(line => line[0] == name).Skip(1).Select(Parse)];

        Fit fit = (Named(name) with { Weights = "w", Cluster = "clinic" }).FitTo(Patients, ALearning);

        Estimate[] estimates = [.. fit.Effects()[..2], fit.Value.Plugin, .. fit.Effects()[2..]];
        AssertClose(expected[..6], estimates.Select(estimate => estimate.Value), 1e-8);
        AssertClose(expected[6..], estimates.Select(estimate => estimate.StandardError.Value), 1e-6);
    }

    [Fact]
    public void The_errors_of_an_evaluation_are_the_derivatives_of_its_values_in_each_patients_weight()
    {
        Table patients = Patients.Take([.. Enumerable.Range(0, 80)]);
        Estimate[] Values(int row, double nudge)
        {
            Table nudged = patients.With("w", other => patients.Number("w", other) * (other == row ? 1 + nudge : 1));
            Evaluation result = Learning
                .EvaluateRules(ALearning, FirstStage with { Weights = "w" }, [new("a", "x > 0")], nudged)
                .Unwrap();
            return [result.Value.Weighted.Value, result.Value.Aipw.Value, result.Value.Observed, result.Value.Gain];
        }

        double[][] influences =
        [
            .. Enumerable
                .Range(0, patients.RowCount)
                .Select(row => Values(row, 1e-5).Zip(Values(row, -1e-5), (up, down) => (up.Value - down.Value) / 2e-5).ToArray()),
        ];

        AssertClose(
            Enumerable.Range(0, 4).Select(value => Math.Sqrt(influences.Sum(row => row[value] * row[value]))),
            Values(0, 0).Select(estimate => estimate.StandardError.Value),
            1e-6
        );
    }

    [Theory]
    [InlineData("km")]
    [InlineData("cox")]
    [InlineData("accelerated")]
    public void A_resample_refits_the_censoring_and_dose_models(string name)
    {
        Cohort cohort = Cohort.Prepare(Named(name), Patients, []);
        Estimator estimator = Method.ALearning.Estimator();

        double[] byCounts = estimator.Solve(cohort, ALearning, cohort.Sampling.Resample(cohort.Size, 1, 1)).Estimates;

        Fit ofItsRows = Named(name).FitTo(Patients.Take(cohort.Sampling.Draw(cohort.Size, 1, 1)), ALearning);
        AssertClose(
            ofItsRows
                .Stages.SelectMany(stage => stage.Main.Concat(stage.Contrast).Concat(stage.Curvature))
                .Select(row => row.Estimate.Value),
            byCounts,
            1e-8
        );
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("accelerated")]
    public void Imputations_are_pooled_by_Rubins_rules(string name)
    {
        Table[] sets =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(set => Patients.With("z", row => Patients.Number("z", row) + (row % 9 == set ? 0.7 : 0))),
        ];
        int size = Patients.RowCount;
        Table stack = Patients
            .Take([.. Enumerable.Range(0, 3 * size).Select(row => row % size)])
            .With("z", row => sets[row / size].Number("z", row % size))
            .With("set", row => 1 + (row / size));
        Estimate[][] own = [.. sets.Select(set => Named(name).FitTo(set, ALearning).Effects())];

        Fit pooled = (Named(name) with { Imputation = "set" }).FitTo(stack, ALearning);

        Assert.All(pooled.Effects(), (estimate, term) =>
        {
            double mean = own.Average(set => set[term].Value);
            double between = own.Sum(set => Math.Pow(set[term].Value - mean, 2)) / 2;
            double within = own.Average(set => Math.Pow(set[term].StandardError.Value, 2));
            AssertClose([mean, Math.Sqrt(within + (4 * between / 3))], [estimate.Value, estimate.StandardError.Value], 1e-9);
        });
        var dose = Assert.IsType<GiveDose>(Regimes.RecommendAt(2, pooled.Regime, History.Empty.With("relapsed", 1).With("z", 0)));
        Assert.Equal(-pooled.Effects()[2].Value / (2 * pooled.Effects()[4].Value), dose.Dose, 1e-9);
        Assert.Equal(name == "cox" ? 2 : 0, pooled.Censoring.Count);
    }

    [Fact]
    public void The_joint_covariance_holds_the_squares_of_the_errors()
    {
        Fit fit = WithCox.FitTo(Patients, ALearning);

        AssertClose(
            fit.Stages.SelectMany(stage => stage.Main.Concat(stage.Contrast).Concat(stage.Curvature))
                .Select(row => row.Estimate.StandardError.Value),
            fit.Covariance.Select((row, place) => Math.Sqrt(row[place])),
            1e-10
        );
    }

    [Fact]
    public void A_comparison_gives_each_regime_the_value_that_its_evaluation_does()
    {
        RegimeComparison comparison = Comparing.Embedded(ALearning, FirstStage, Patients).Unwrap();

        Assert.All(comparison.Regimes, regime =>
        {
            RegimeValue value = Learning
                .EvaluateRules(ALearning, FirstStage, [new("a", regime.Sequence[0])], Patients)
                .Unwrap()
                .Value;
            AssertClose(
                [value.Weighted.Value.Value, value.Aipw.Value.Value, value.Aipw.Value.StandardError.Value],
                [regime.Weighted.Value, regime.Aipw.Value, regime.Aipw.StandardError.Value],
                1e-10
            );
        });
        Assert.Equal(2, comparison.Curves.Regimes.Count);
    }

    /// <summary>The times are multiples of a quarter, and so fall on the grid.</summary>
    [Fact]
    public void The_area_below_a_curve_is_its_weighted_value()
    {
        Model model = FirstStage.With(survival => survival with { Horizon = 5 });
        Evaluation evaluation = Learning.EvaluateRules(ALearning, model, [new("a", "x > 0")], Patients).Unwrap();
        SurvivalCurves curves = evaluation.Curves;

        double Area(SurvivalCurve curve) => curve.Survival.SkipLast(1).Sum() * 5 / SurvivalCurves.Steps;

        AssertClose(
            [evaluation.Value.Weighted.Value.Value, .. evaluation.Comparisons.Select(other => other.Weighted.Value.Value)],
            [Area(curves.Regimes[0]), Area(curves.Observed), .. curves.Sequences.Select(Area)],
            1e-10
        );
        Assert.Equal([0, 1, 2, 3, 4, 5], curves.RiskTimes);
        Assert.Equal(
            Enumerable
                .Range(0, Patients.RowCount)
                .Count(row => Patients.Number("time", row) >= 2 && Patients.Number("a", row) == 0),
            curves.Sequences[0].AtRisk[2]
        );
    }
}
