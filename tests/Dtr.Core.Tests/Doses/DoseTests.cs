using static Dtr.Core.Tests.SurvivalSamples;

namespace Dtr.Core.Tests;

public class DoseTests
{
    private static readonly Model Model = OneStage().With(1, stage => stage with { Dose = DoseRange.Between(2, 8) });

    /// <summary>The best dose is 5 + X.</summary>
    private static Table Study(
        int patients = 1000,
        long seed = 1,
        string dose = "normal(5 + X/2, 1.2)",
        string mean = "X - 0.4*(A - 5 - X)^2"
    ) => Generate($"X ~ normal(0, 1); G ~ bernoulli(0.5); A ~ {dose}; Y ~ normal({mean}, 1)", patients, seed);

    private static GiveDose Advice(Fit fit, double x, double g = 0) =>
        Assert.IsType<GiveDose>(Regimes.Recommend(fit.Regime, History.Empty.With("X", x).With("G", g)));

    [Theory]
    [InlineData(1, -0.1, 5)]
    [InlineData(1, -0.01, 8)]
    [InlineData(-1, -0.1, 2)]
    [InlineData(-1.1, 0.1, 2)]
    [InlineData(-0.9, 0.1, 8)]
    [InlineData(-1, 0.1, 2)]
    [InlineData(0, 0, 2)]
    public void The_best_dose_is_the_peak_within_the_range_or_else_the_better_end(double slope, double curvature, double best) =>
        Assert.Equal(best, new DoseCurve(slope, curvature, 2, 8).Best(tie: 1e-10), 1e-12);

    [Fact]
    public void At_the_ends_of_a_doses_interval_the_curves_gradient_is_just_significant()
    {
        Fit fit = Model.FitTo(Study(150), Method.ALearning);

        Interval interval = Advice(fit, x: 1).Interval.Value;

        Assert.All([(interval.Lower, 1), (interval.Upper, -1)], end =>
        {
            double[] weights = [0, 0, 1, 1, 2 * end.Item1];
            double gradient = Vectors.Dot(weights.AsSpan(2), [.. fit.Effects().Select(estimate => estimate.Value)]);
            double variance = weights.Select((weight, row) => weight * Vectors.Dot(weights, [.. fit.Covariance[row]])).Sum();
            Assert.Equal(end.Item2 * 1.959963985, gradient / Math.Sqrt(variance), 1e-7);
        });
    }

    [Theory]
    [InlineData(Method.ALearning)]
    [InlineData(Method.Dwols)]
    public void Intervals_cover_the_truth_although_main_is_wrong(Method method)
    {
        double[] truth = [4, 0.8, -0.4];
        var options = new FitOptions { Method = method };

        bool[] covered =
        [
            .. from seed in Enumerable.Range(1, 120)
            let cohort = Cohort.Prepare(Model, Study(300, seed, mean: "sin(2*X) + A*(4 + 0.8*X) - 0.4*A^2"), [])
            let uncertainty = new Uncertainty(method.Estimator().Solve(cohort, options), new CoreResampler(options))
            from each in uncertainty.Estimates(0).Skip(2).Zip(truth)
            select each.First.Interval.Value.Lower < each.Second && each.Second < each.First.Interval.Value.Upper,
        ];

        Assert.InRange(covered.Average(holds => holds ? 1 : 0), 0.91, 0.99);
    }

    [Fact]
    public void With_no_effect_the_interval_is_the_whole_range_and_a_warning_says_why()
    {
        Fit fit = Model.FitTo(Study(300, seed: 2, mean: "X"), Method.ALearning);

        Assert.Equal(new Interval(2, 8), Advice(fit, x: 0).Interval.Value);
        Assert.Matches("straight line|wrong way|end of the range", fit.Warnings());
    }

    [Fact]
    public void A_clean_study_draws_no_warning() => Assert.Equal("", Model.FitTo(Study(), Method.ALearning).Warnings());

    [Fact]
    public void A_curve_that_bends_the_wrong_way_is_named()
    {
        Fit fit = (Model with { Goal = Goal.Minimize }).FitTo(Study(), Method.ALearning);

        AssertMentions(fit.Warnings(), "bends the wrong way for 100%", "goal");
        Assert.True(Advice(fit, x: 1) is { Dose: 2, BendsWrongWay: true, IsAtEnd: true, Interval.Value: { Lower: 2, Upper: 2 } });
        Assert.Equal(8, Advice(fit, x: -1).Dose);
        Assert.Contains("no peak", fit.Stages[0].Rule[0]);
    }

    [Fact]
    public void A_best_dose_that_is_mostly_at_an_end_is_named() =>
        Assert.Contains(
            "mostly at an end",
            Model.With(1, stage => stage with { Dose = DoseRange.Between(2, 4) }).FitTo(Study()).Warnings()
        );

    [Fact]
    public void A_dose_that_few_similar_patients_received_is_flagged()
    {
        // Care moves the dose against the best one, so the best is usual only near X = 0.
        Fit fit = Model.FitTo(Study(dose: "normal(5 - X, 0.7)"));

        Assert.False(Advice(fit, x: 0).FewSimilar);
        Assert.True(Advice(fit, x: 1.5) is { FewSimilar: true, OutsideRange.Count: 0 });
        Assert.Contains("few or none like them received", fit.Warnings());
    }

    [Theory]
    [InlineData("normal(5, exp(X/2))", Method.ALearning, "spread differs")]
    [InlineData("normal(4 + X + X^2/2, 1)", Method.ALearning, "not linear")]
    [InlineData("uniform(2, 8)", Method.Dwols, "not normal")]
    public void A_dose_model_that_does_not_fit_is_named(string dose, Method method, string phrase) =>
        Assert.Contains(phrase, Model.FitTo(Study(dose: dose), method).Warnings());

    [Fact]
    public void A_mistyped_dose_is_named() =>
        Assert.Contains("The dose is 40.5 in generated patient 8", Model.FitTo(Study().WithCell("A", 7, 40.5)).Warnings());

    [Theory]
    [InlineData("X + 6*expit(2*(A - 4))", true)]
    [InlineData("3*X^2 + exp(X) - 0.4*(A - 5 - X)^2", false)]
    public void A_response_that_is_no_parabola_is_named_and_a_wrong_main_does_not_pass_for_one(string mean, bool isNamed) =>
        Assert.All([Method.QLearning, Method.ALearning], method =>
            Assert.Equal(isNamed, Model.FitTo(Study(seed: 2, mean: mean), method).Warnings().Contains("not a parabola"))
        );

    [Fact]
    public void Each_patient_may_have_a_range_of_their_own()
    {
        Fit fit = Model.With(1, stage => stage with { Dose = new DoseRange("2", "ifelse(G == 1, 4, 8)") }).FitTo(Study());

        Assert.True(
            Advice(fit, x: 0, g: 1) is { Dose: 4, IsAtEnd: true, BendsWrongWay: false, Interval.Value: { Lower: 4, Upper: 4 } }
        );
        Assert.InRange(Advice(fit, x: 0).Dose, 4.8, 5.2);
        Assert.Equal(new Undetermined(1, "'G' is missing"), Regimes.Recommend(fit.Regime, History.Empty.With("X", 0)));
    }

    [Fact]
    public void A_varying_curvature_is_worded_so_that_a_reader_gets_the_rules_dose()
    {
        Table data = Study(mean: "X + (0.6*G - 0.4)*(A - 5 - X)^2");
        Fit fit = Model.With(1, stage => stage with { Contrast = "~ X*G", Curvature = "~ G" }).FitTo(data, Method.Dwols);
        ValueList<string> rule = fit.Stages[0].Rule;
        double Read(string line, string start, int row) =>
            new TableReader(data, [])
                .Compile(ExpressionBinder.Numeric(line[start.Length..].TrimEnd(':'), new Catalog(data, [], [])).Tree)(row)
                .Number;

        Assert.Equal(
            [
                "  if curvature < 0, give A = -slope/(2*curvature), held within 2 to 8",
                "  if not, give A = 8 if slope + curvature*(2 + 8) > 0, otherwise 2",
            ],
            rule.Skip(2)
        );
        Assert.All(Enumerable.Range(0, 50), row =>
        {
            (double slope, double curvature) = (Read(rule[0], "with slope = ", row), Read(rule[1], "and curvature = ", row));
            double read =
                curvature < 0 ? Math.Clamp(-slope / (2 * curvature), 2, 8)
                : slope + (10 * curvature) > 0 ? 8
                : 2;
            Assert.Equal(Advice(fit, data.Number("X", row), data.Number("G", row)).Dose, read, 0.006);
        });
        Assert.Contains(fit.Stages[0].Main, row => row.Term == "G");
    }

    [Fact]
    public void A_dose_rule_is_evaluated_by_its_plug_in_value()
    {
        Table data = Study(4000);
        var options = new FitOptions { Method = Method.ALearning };
        Result<Evaluation> Evaluate(string rule) => Learning.EvaluateRules(options, Model, [new("A", rule)], data);
        Fit fit = Model.FitTo(data, options);

        Estimate flat = Evaluate("5").Unwrap().Value.Plugin;

        Assert.InRange((flat.Value + 0.4) / flat.StandardError.Value, -4, 4);
        Assert.Equal(
            fit.Value.Plugin.Value,
            Learning.Evaluate(options, Model, fit.Regime, data).Unwrap().Value.Plugin.Value,
            1e-10
        );
        Assert.Contains("from 2 to 8", Assert.IsType<Failure<Evaluation>>(Evaluate("5 + 2*X")).Problem.Message);
    }

    [Fact]
    public void By_default_an_evaluation_does_not_need_main_to_be_right()
    {
        Model model = Dtr.IO.ModelFile.Read(Repository.File("examples/doses.toml"));
        Fit fit = model.FitTo(Example("doses"), Method.ALearning);

        Evaluation evaluation = Learning.Evaluate(new FitOptions(), model, fit.Regime, Example("doses")).Unwrap();

        Assert.Equal(fit.Value.Plugin.Value, evaluation.Value.Plugin.Value, 1e-9);
    }

    [Fact]
    public void What_does_not_combine_with_a_dose_is_refused_by_name()
    {
        Table data = Study(100);
        (Func<Stage, Stage> Change, string Phrase)[] cases =
        [
            (stage => stage with { Options = ["1", "2"] }, "takes the place of options"),
            (stage => stage with { Propensity = Propensity.Known(0.5) }, "\"~ 1\""),
            (stage => stage with { Link = Link.Logit }, "does not combine"),
            (stage => stage with { Dose = default, Curvature = "~ X" }, "curvature is for a dose"),
            (stage => stage with { Dose = new DoseRange("5 + X", "5") }, "Give the least dose first"),
            (stage => stage with { Treatment = "G" }, "at least three doses"),
        ];
        string Refusal<T>(Result<T> result) => Assert.IsType<Failure<T>>(result).Problem.Message;

        Assert.All(cases, each => Assert.Contains(each.Phrase, Model.With(1, each.Change).FailsOn(data).Message));
        Assert.Contains(
            "determine the dose exactly",
            Model.FailsOn(data.With("A", row => 5 + data.Number("X", row)), Method.ALearning).Message
        );
        Assert.Contains("do not apply to a dose", Refusal(Learning.Fit(new FitOptions { CrossFit = true }, Model, data)));
        Assert.Contains("do not apply to a dose", Refusal(Comparing.Embedded(new FitOptions(), Model, data)));
    }
}
