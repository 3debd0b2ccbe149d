namespace Dtr.Core.Tests;

public class EvaluationTests
{
    // Under a1 and a2 for everyone the mean is a1/2 + a2 (a1 - 1/4); the best regime's is far above any of those.
    private const string Trial = """
        X1 ~ normal(0, 1)
        A1 ~ bernoulli(expit(X1/2))
        X2 ~ normal(A1, 1)
        A2 ~ bernoulli(expit(-X2/2))
        Y ~ normal(X1 + A1*(0.5 + 2*X1) + A2*(X2 - 0.25), 1)
        """;

    private static readonly Table Data = Generate(Trial, 6000);

    private static readonly Model Model = new(
        "Y",
        [
            new Stage("A1")
            {
                Main = "~ X1",
                Contrast = "~ X1",
                Propensity = Propensity.Estimated("~ X1"),
            },
            new Stage("A2")
            {
                Main = "~ X1*A1 + X2",
                Contrast = "~ X2",
                Propensity = Propensity.Estimated("~ X2"),
            },
        ]
    );

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    public void The_working_models_follow_the_regime_and_not_the_best_one(Method method)
    {
        Evaluation evaluation = Evaluate("0", "1", new FitOptions { Method = method }).Unwrap();

        Assert.All([evaluation.Value.Plugin, evaluation.Value.Ipw.Value, evaluation.Value.Aipw.Value], estimate =>
            AssertNear(-0.25, estimate)
        );
    }

    [Fact]
    public void A_regime_is_compared_with_the_care_observed_and_each_fixed_sequence()
    {
        Evaluation evaluation = Evaluate("1", "A1 == 1").Unwrap();

        Assert.Equal(
            ["", "0 0", "0 1", "1 0", "1 1"],
            evaluation.Comparisons.Select(comparison => string.Join(' ', comparison.Sequence))
        );
        Assert.Equal(Data.Find("Y").Numbers.Average(), evaluation.Comparisons[0].Aipw.Value, 1e-12);
        Assert.All(evaluation.Comparisons.Skip(1).Zip([0, -0.25, 0.5]), pair =>
            AssertNear(1.25 - pair.Second, pair.First.AipwDifference)
        );
        Assert.Equal(0, evaluation.Comparisons[4].IpwDifference.StandardError.Value, 1e-12);
        Assert.Equal(Data.Find("A1").Numbers.Sum(), evaluation.Stages[0].Followed);
    }

    [Theory]
    [InlineData("depression", Method.QLearning)]
    [InlineData("three-arm", Method.ALearning)]
    public void A_fitted_regime_has_its_own_value_on_its_own_data(string name, Method method)
    {
        Fit fit = ReferenceModel(name).FitTo(Example(name), method);

        Evaluation evaluation = Learning.Evaluate(fit.Options, fit.Model, fit.Regime, Example(name)).Unwrap();

        Assert.Equal(
            fit.Value with
            {
                CrossFittedIpw = default,
                CrossFittedWeighted = default,
                CrossFittedAipw = default,
                Gain = evaluation.Value.Gain,
            },
            evaluation.Value
        );
        Assert.Equal(fit.Stages.Select(stage => stage.Recommended), evaluation.Stages.Select(stage => stage.Recommended));
    }

    [Fact]
    public void A_rule_may_read_a_column_that_no_formula_does_and_its_missing_values_count()
    {
        Table data = Data.With("score", row => row < 10 ? double.NaN : Data.Number("X1", row));

        Evaluation evaluation = Learning
            .EvaluateRules(new(), Model, [new("A1", "score > 0"), new("a2", "ifelse(X2 > 0, 1, 0)")], data)
            .Unwrap();

        Assert.Equal(new Sample(5990, 10, 0, [new("score", 10)]), evaluation.Sample);
    }

    [Theory]
    [InlineData("2", "1", "It gives '2' in")]
    [InlineData("A2", "1", "later treatment")]
    [InlineData("1", "Y > 0", "the outcome")]
    [InlineData("1", "X3 > 0", "no column 'X3'")]
    public void A_rule_that_cannot_be_followed_is_refused(string first, string second, string reason) =>
        Assert.Contains(reason, Assert.IsType<Failure<Evaluation>>(Evaluate(first, second)).Problem.Message);

    [Theory]
    [InlineData(40, true)]
    [InlineData(400, false)]
    public void A_value_that_rests_on_few_followers_gets_a_warning(int patients, bool warned) =>
        Assert.Equal(
            warned,
            Model.FitTo(Generate(Trial, patients)).Notes.Any(note => note.Message.Contains("who followed the regime"))
        );

    [Fact]
    public void Cross_fitting_removes_the_optimism_of_judging_on_the_same_patients()
    {
        // No treatment does anything, so every regime's value is 0.
        string noise = string.Concat(Enumerable.Range(1, 8).Select(index => $"Z{index} ~ normal(0, 1)\n"));
        string terms = "~ " + string.Join(" + ", Enumerable.Range(1, 8).Select(index => $"Z{index}"));
        Model model = OneStage(terms, terms).With(1, stage => stage with { Propensity = Propensity.Known(0.5) });

        RegimeValue[] values =
        [
            .. Enumerable
                .Range(1, 150)
                .Select(seed =>
                    model
                        .FitTo(
                            Generate(noise + "A ~ bernoulli(0.5); Y ~ normal(0, 1)", 150, seed),
                            new FitOptions { CrossFit = true }
                        )
                        .Value
                ),
        ];

        Assert.InRange(values.Average(value => value.Aipw.Value.Value), 0.15, 0.3);
        Assert.InRange(values.Average(value => value.CrossFittedAipw.Value.Value), -0.035, 0.035);
        Assert.InRange(values.Average(value => value.CrossFittedIpw.Value.Value), -0.035, 0.035);
    }

    [Fact]
    public void Dropout_weights_remove_the_bias_of_complete_cases()
    {
        Table data = Generate(
            "Z ~ normal(0, 1); A ~ bernoulli(0.5); stays ~ bernoulli(expit(1 + Z*A)); noise ~ normal(0, 1); Y = ifelse(stays, Z + A*(1 + Z) + noise, NA)",
            8000
        );
        var model = new Model("Y", [new Stage("A") { Propensity = Propensity.Known(0.5), Dropout = "~ Z*A" }]);

        Fit weighted = (model with { Missing = MissingData.Ipw }).FitTo(data);

        AssertConsistent([1], weighted);
        AssertNear(1, weighted.Value.Aipw.Value);
        Assert.All(weighted.Stages[0].Dropout.Zip([1, 0, 0, 1]), pair => AssertNear(pair.Second, pair.First.Estimate));
        Assert.Equal(8000, weighted.Sample.Patients + weighted.Sample.Reweighted);
        Assert.True(model.FitTo(data).Contrasts()[0] > 1.3);
    }

    [Fact]
    public void Dropout_weights_are_1_where_nobody_is_missing() =>
        Assert.Equal(
            Model.FitTo(Data).Stages,
            (Model with { Missing = MissingData.Ipw }).With(1, stage => stage with { Dropout = "~ X1" }).FitTo(Data).Stages
        );

    private static Result<Evaluation> Evaluate(string first, string second, FitOptions options = null) =>
        Learning.EvaluateRules(options ?? new(), Model, [new("A1", first), new("A2", second)], Data);

    private static void AssertNear(double truth, Estimate estimate)
    {
        Assert.InRange(estimate.StandardError.Value, 0.005, 0.12);
        Assert.Equal(truth, estimate.Value, 4 * estimate.StandardError.Value);
    }
}
