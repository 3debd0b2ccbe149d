using MathNet.Numerics.Statistics;

namespace Dtr.Core.Tests;

/// <summary>Nonlinear, shared, regret-based and flexible models, against known truth.</summary>
public class RicherModelTests
{
    private static readonly Table Simple = Generate(
        "X ~ uniform(0, 4); A ~ bernoulli(expit(1 - X/2)); Y ~ normal(X + A*(2 - X), 1)",
        300
    );

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    [InlineData(Method.Dwols)]
    public void A_nonlinear_model_that_happens_to_be_linear_gives_the_linear_fit(Method method)
    {
        (Model linear, Table data) = (ReferenceModel("three-arm"), Example("three-arm"));
        Model written = linear
            .With(1, stage => stage with { Contrast = "c0 + c1*age", Start = [new("c0", 0), new("c1", 1)] })
            .With(2, stage =>
                stage with
                {
                    Main =
                        "b0 + b1*sbp + b2*(site == 'south') + b3*(site == 'west') + b4*(first == 'low') + b5*(first == 'high')",
                    Start = [.. Enumerable.Range(0, 6).Select(index => new Parameter($"b{index}", 1))],
                }
            );

        (Fit want, Fit got) = (linear.FitTo(data, method), written.FitTo(data, method));

        AssertClose([.. want.Contrasts(), .. want.ContrastErrors()], [.. got.Contrasts(), .. got.ContrastErrors()], 1e-8);
        AssertClose(Uppers(want), Uppers(got), 1e-8);

        IEnumerable<double> Uppers(Fit fit) =>
            Enumerable
                .Range(1, 2)
                .SelectMany(stage => Regimes.RecommendAllAt(stage, fit.Regime, data).Unwrap())
                .Select(advice => ((Treat)advice).Advantage.Value.Estimate.Interval.Value.Upper);
    }

    [Fact]
    public void A_nonlinear_contrast_is_consistent_under_a_wrong_main_model()
    {
        Table data = Generate(
            "X ~ uniform(0, 4); A ~ bernoulli(expit(1 - X/2)); Y ~ normal(X^2/4 + A*(3*exp(-X) - 1), 0.5)",
            20_000
        );
        Model model = OneStage()
            .With(1, stage =>
                stage with
                {
                    Contrast = "top*exp(-rate*X) - cost",
                    Start = [new("top", 1), new("rate", 0.5), new("cost", 0)],
                }
            );

        Fit fit = model.FitTo(data, Method.ALearning);

        AssertConsistent([3, 1, 1], fit);
        Assert.Matches(@"^give 1 if X < 1\.\d+, otherwise 0 \(for X in the data's range", fit.Stages[0].Rule[0]);
    }

    [Theory]
    [InlineData("a*b*X", "cannot be told apart at the starting values")]
    [InlineData("a*(exp(b*X) - exp(2*b*X)) + 2", "did not converge")]
    public void A_failure_to_converge_says_so(string contrast, string reason)
    {
        Table data = Simple.With("Y", row => Simple.Number("A", row) * (2 - Simple.Number("X", row)));

        Problem problem = OneStage(main: "~ 0")
            .With(1, stage => stage with { Contrast = contrast, Start = [new("a", 1), new("b", 0.1)] })
            .FailsOn(data);

        Assert.Equal(FailureCause.NoConvergence, problem.Cause);
        AssertMentions(problem.Message, "Stage 1 (A)", "did not converge", reason);
    }

    [Theory]
    [InlineData("X > 2")]
    [InlineData("ifelse(A == 1, 0, Y > 2)")]
    public void A_logit_Q_function_that_separates_is_an_error(string outcome)
    {
        Table data = Simple.With("B", row =>
            new TableReader(Simple, []).Compile(ExpressionBinder.Numeric(outcome, new Catalog(Simple, [], [])).Tree)(row).Number
        );

        Assert.Equal(
            FailureCause.Separation,
            (OneStage() with { Outcome = "B" }).With(1, stage => stage with { Link = Link.Logit }).FailsOn(data).Cause
        );
    }

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    public void Shared_parameters_are_consistent_and_less_variable(Method method)
    {
        (string generate, Model shared) = Stages(3);
        Model apart = shared with { Stages = [.. shared.Stages.Select(stage => stage with { Shared = [] })] };
        Table[] replicates = [.. Enumerable.Range(1, 60).Select(seed => Generate(generate, 300, seed))];

        double[] Estimates(Model model, Table data) =>
            ReplicateFit
                .Solve(Cohort.Prepare(model, data, []), new FitOptions { Method = method }, CancellationToken.None)
                .Estimates;

        double[][] together = [.. replicates.Select(data => Estimates(shared, data))];
        double[][] separate = [.. replicates.Select(data => Estimates(apart, data))];

        AssertConsistent([0.3, 1, 0.3, 1, 0.3, 1], shared.FitTo(Generate(generate, 30_000), method));
        Assert.All(together, estimates => Assert.Equal(estimates[..2], estimates[4..]));
        Assert.All(Enumerable.Range(0, 6), term =>
            Assert.True(
                together.Select(all => all[term]).StandardDeviation()
                    < 0.85 * separate.Select(all => all[term]).StandardDeviation()
            )
        );
    }

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    public void Twelve_stages_share_their_contrast(Method method)
    {
        (string generate, Model model) = Stages(12);

        Fit fit = model.FitTo(Generate(generate, 1500), method);

        AssertConsistent([.. Enumerable.Repeat(new[] { 0.3, 1 }, 12).SelectMany(pair => pair)], fit);
        Assert.Equal(["effect", "slope"], fit.Stages[11].Contrast.Select(row => row.SharedAs.Value));
    }

    [Fact]
    public void Regret_based_estimates_are_consistent_in_the_hiv_scenario()
    {
        Scenario hiv = BuiltIn("hiv");

        Fit fit = hiv.Model.FitTo(Generate(hiv.Generate, 60_000), Method.Regret);

        AssertConsistent([250, -1, 720, -2], fit);
        Assert.All(fit.ContrastErrors().Zip([250, 1, 720, 2]), pair => Assert.True(pair.First < 0.03 * pair.Second));
        Assert.Equal(1120, fit.Value.Aipw.Value.Value, 4 * fit.Value.Aipw.Value.StandardError.Value);
    }

    [Fact]
    public void A_learner_of_the_callers_own_can_fit_the_Q_function()
    {
        Table data = Generate("X ~ categorical(1, 1, 1); A ~ bernoulli(0.5); Y ~ normal(X + A*((X == 2) - 0.5), 1)", 600);
        Model saturated = OneStage("~ factor(X)", "~ factor(X)");

        Fit fit = OneStage()
            .With(1, stage => stage with { Flexible = FlexibleParts.QFunction })
            .FitTo(data, new FitOptions { Learner = new CellMeans() });

        Assert.Equal(saturated.FitTo(data).Advice(data, 1), fit.Advice(data, 1));
        Assert.Equal(saturated.FitTo(data).Value.Aipw.Value.Value, fit.Value.Aipw.Value.Value, 1e-10);
        Assert.False(fit.Value.Plugin.StandardError.HasValue);
    }

    [Theory]
    [InlineData(FlexibleParts.Main)]
    [InlineData(FlexibleParts.Propensity)]
    [InlineData(FlexibleParts.Main | FlexibleParts.Propensity)]
    public void Flexible_parts_rescue_A_learning_when_both_linear_models_are_wrong(FlexibleParts parts)
    {
        Table data = Generate("X ~ categorical(1, 1, 1); A ~ bernoulli(0.3 + 0.4*(X == 2)); Y ~ normal(2*(X == 2) + A, 1)", 5000);
        Model model = OneStage(contrast: "~ 1");
        double bias = model.FitTo(data, Method.ALearning).Contrasts()[0] - 1;

        Fit fit = model
            .With(1, stage => stage with { Flexible = parts })
            .FitTo(data, new FitOptions { Method = Method.ALearning, Learner = new CellMeans() });

        Assert.True(bias > 0.6);
        AssertConsistent([1], fit);
    }

    [Theory]
    [InlineData("link = 'logit'", "a", "logit link is for Q-learning")]
    [InlineData("link = 'logit'", "q", "between 0 and 1")]
    [InlineData("flexible = 'q'", "a", "is for Q-learning")]
    [InlineData("flexible = ['main']", "q", "is for A-learning")]
    [InlineData("flexible = 'q'\nlink = 'logit'", "q", "does not combine")]
    [InlineData("q = 'b*A'\nstart = { b = 1 }", "a", "main and contrast is for Q-learning, not A-learning")]
    [InlineData("q = 'b*X'\nstart = { b = 1 }", "q", "does not use the treatment")]
    [InlineData(
        "contrast = 'b*X'\nstart = { b = 1 }",
        "regret",
        "nonlinear model is for Q-learning, A-learning and dWOLS, not Regret"
    )]
    [InlineData("contrast = 'b*X'\nmain = 'b'\nstart = { b = 1 }", "a", "Write main and contrast apart")]
    [InlineData("contrast = 'b*X'\nstart = { b = 1, c = 2 }", "q", "no expression uses it")]
    [InlineData("contrast = 'log(b*X)'\nstart = { b = -1 }", "q", "at the starting values")]
    [InlineData("shared = { slope = 'X' }", "q", "Only one stage names 'slope'")]
    public void Features_that_do_not_combine_are_refused(string keys, string method, string reason)
    {
        Model model = Toml($"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\npropensity = 0.5\n{keys}");

        Result<Fit> fit = Learning.Fit(
            new FitOptions { Method = Methods.Parse(method).Value, Learner = new CellMeans() },
            model,
            Simple
        );

        Assert.Contains(reason, Assert.IsType<Failure<Fit>>(fit).Problem.Message);
    }

    [Fact]
    public void Regret_based_learning_refuses_three_options() =>
        AssertMentions(
            ReferenceModel("three-arm").FailsOn(Example("three-arm"), Method.Regret).Message,
            "Stage",
            "takes two options"
        );

    /// <summary>Stages with independent covariates and one contrast, so that main models with every earlier effect are right.</summary>
    private static (string Generate, Model Model) Stages(int count)
    {
        int[] stages = [.. Enumerable.Range(1, count)];
        string generate =
            string.Concat(stages.Select(k => $"X{k} ~ normal(0, 1); A{k} ~ bernoulli(expit(X{k}/2))\n"))
            + $"Y ~ normal({string.Join(" + ", stages.Select(k => $"A{k}*(0.3 + X{k})"))}, 2)";
        return (
            generate,
            new Model(
                "Y",
                [
                    .. stages.Select(k => new Stage($"A{k}")
                    {
                        Main =
                            $"~ X{k}"
                            + string.Concat(stages.Take(k - 1).Select(earlier => $" + A{earlier} + A{earlier}:X{earlier}")),
                        Contrast = $"~ X{k}",
                        Propensity = Propensity.Estimated($"~ X{k}"),
                        Shared = [new("effect", "(Intercept)"), new("slope", $"X{k}")],
                    }),
                ]
            )
        );
    }
}
