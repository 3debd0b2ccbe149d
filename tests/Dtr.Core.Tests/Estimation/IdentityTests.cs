using FsCheck.Xunit;

namespace Dtr.Core.Tests;

/// <summary>What must hold of the estimators on any data. Each property draws its data from the seed that it is given.</summary>
[Properties(Replay = "2014,41", MaxTest = 10, QuietOnSuccess = true)]
public class IdentityTests
{
    private const string Trial = """
        X1 ~ normal(0, 1)
        A1 ~ categorical(exp(X1/2), 1, X1 > -0.7)
        X2 ~ normal(X1 + (A1 == 2), 1)
        stays = X2 < 1.5
        A2 ~ bernoulli(expit(X2/2))
        mean = X1 + (A1 == 2)*(0.5 + X1) - (A1 == 3)*X1 + stays*A2*(X2 - 0.3)
        Y ~ normal(mean, 1)
        """;

    private static readonly Method[] Methods = [Method.QLearning, Method.ALearning, Method.Dwols];

    private static readonly Model Model = Toml(
        """
        outcome = "Y"
        [[stage]]
        treatment = "A1"
        main = "~ X1"
        contrast = "~ X1"
        propensity = "~ X1"
        feasible = { 3 = "X1 > -0.7" }
        [[stage]]
        treatment = "A2"
        main = "~ X1*factor(A1) + X2"
        contrast = "~ X2"
        propensity = "~ X2"
        eligible = "stays"
        """
    );

    [Property]
    public void Q_equals_A_in_one_stage_with_a_constant_propensity(int seed)
    {
        Table data = Generate("X ~ normal(0, 1); Z ~ uniform(0, 1); A ~ bernoulli(0.3); Y ~ normal(exp(X) + A*Z, 1)", 80, seed);
        Model estimated = OneStage("~ X + Z", "~ Z", "~ 1");

        foreach (
            Model model in new[] { estimated, estimated.With(1, stage => stage with { Propensity = Propensity.Known(0.8) }) }
        )
        {
            AssertClose(model.FitTo(data).Contrasts(), model.FitTo(data, Method.ALearning).Contrasts(), 1e-11);
        }
    }

    [Property]
    public void The_estimating_equations_vanish_at_the_estimate(int seed)
    {
        Table data = Generate("X ~ normal(0, 1); A ~ bernoulli(expit(X)); Y ~ normal(X^2 + A*X, 1)", 100, seed);
        foreach (Method method in Methods)
        {
            StageFit fit = OneStage().With(1, stage => stage with { Variance = "1 + X^2" }).FitTo(data, method).Stages[0];
            double[] b =
            [
                .. fit.Estimates().Concat(fit.Propensity.Select(row => row.Estimate)).Select(estimate => estimate.Value),
            ];
            double[] sums = new double[6];
            for (int row = 0; row < data.RowCount; row++)
            {
                (double x, double a) = (data.Number("X", row), data.Number("A", row));
                double surprise = a - (1 / (1 + Math.Exp(-b[4] - (b[5] * x))));
                double weight = method switch
                {
                    Method.QLearning => 1 / (1 + (x * x)),
                    Method.Dwols => Math.Abs(surprise),
                    _ => 1,
                };
                double residual = weight * (data.Number("Y", row) - b[0] - (b[1] * x) - (a * (b[2] + (b[3] * x))));
                double z = method == Method.ALearning ? surprise : a;
                sums = sums.Plus([residual, residual * x, residual * z, residual * z * x, surprise, surprise * x]);
            }

            AssertClose(new double[6], sums, 1e-10);
        }
    }

    [Property]
    public void Shifting_and_scaling_the_outcome_scales_the_contrasts(int seed) => ForEachMethod(seed, (data, method, fit) =>
        {
            Fit moved = (Model with { Outcome = "1000 + 2.5*Y" }).FitTo(data, method);

            AssertClose(fit.Contrasts().Select(value => 2.5 * value), moved.Contrasts(), 1e-9);
            AssertClose(fit.ContrastErrors().Select(value => 2.5 * value), moved.ContrastErrors(), 1e-9);
            AssertClose(
                [1000 + (2.5 * fit.Value.Plugin.Value), 1000 + (2.5 * fit.Value.Aipw.Value.Value)],
                [moved.Value.Plugin.Value, moved.Value.Aipw.Value.Value],
                1e-12
            );
        });

    [Property]
    public void Minimizing_equals_maximizing_the_negated_outcome(int seed) => ForEachMethod(seed, (data, method, fit) =>
        {
            Fit negated = (Model with { Outcome = "-Y", Goal = Goal.Minimize }).FitTo(data, method);

            AssertClose(fit.Contrasts().Select(value => -value), negated.Contrasts(), 1e-12);
            Assert.Equal(-fit.Value.Aipw.Value.Value, negated.Value.Aipw.Value.Value, 1e-12);
            Assert.Equal(fit.Regime.Rules, negated.Regime.Rules);
            Assert.Equal(fit.Advice(data, 1), negated.Advice(data, 1));
        });

    [Property]
    public void The_order_of_the_rows_does_not_matter(int seed) => ForEachMethod(seed, (data, method, fit) =>
        {
            int[] order = [.. Enumerable.Range(0, data.RowCount)];
            new Random(seed).Shuffle(order);

            Fit shuffled = Model.FitTo(data.Take(order), method);

            AssertClose(
                [.. fit.Contrasts(), .. fit.ContrastErrors()],
                [.. shuffled.Contrasts(), .. shuffled.ContrastErrors()],
                1e-10
            );
        });

    [Property]
    public void Relabelling_the_options_relabels_the_recommendations(int seed) => ForEachMethod(seed, (data, method, fit) =>
        {
            // The new labels sort differently, so the reference changes at both stages.
            var first = new Dictionary<string, string>
            {
                ["1"] = "zinc",
                ["2"] = "iron",
                ["3"] = "diet",
            };
            var second = new Dictionary<string, string> { ["0"] = "1000", ["1"] = "200" };
            Table relabelled = data.WithTexts("A1", row => first[data.Find("A1").TextAt(row)])
                .With("A2", row => Parse(second[data.Find("A2").TextAt(row)]));

            Fit other = Model.With(1, stage => stage with { Feasible = [new("diet", "X1 > -0.7")] }).FitTo(relabelled, method);

            Assert.Equal(["200", "1000"], other.Stages[1].Options);
            Assert.Equal(fit.Advice(data, 1).Select(option => first[option]), other.Advice(relabelled, 1));
            Assert.Equal(
                fit.Advice(data, 2).Select(option => option is null ? null : second[option]),
                other.Advice(relabelled, 2)
            );
            Assert.Equal(fit.Value.Aipw.Value.StandardError.Value, other.Value.Aipw.Value.StandardError.Value, 1e-9);
        });

    [Property]
    public void A_recommendation_is_always_feasible(int seed) => ForEachMethod(seed, (data, _, fit) =>
        {
            Table others = Generate("X1 ~ normal(-0.7, 3)", 200, seed);

            Assert.All(fit.Advice(others, 1).Index(), advice =>
                Assert.True(advice.Item is "1" or "2" || (advice.Item == "3" && others.Number("X1", advice.Index) > -0.7))
            );
            Assert.Equal(
                fit.Stages[0].Recommended,
                fit.Stages[0]
                    .Options.Select(option => new LabelCount(option, fit.Advice(data, 1).Count(advice => advice == option)))
            );
        });

    [Property]
    public void Noise_free_data_give_the_truth(int seed)
    {
        // The second contrast never changes sign, so the first stage's model is exact too.
        Table data = Generate(
            "X ~ uniform(0, 1); A1 ~ bernoulli(0.5); A2 ~ bernoulli(expit(X)); Y = 1 + X + A1*(1 - 2*X) + A2*(2 + X + A1)",
            100,
            seed
        );
        var model = new Model(
            "Y",
            [OneStage().Stages[0] with { Treatment = "A1" }, OneStage("~ X*A1", "~ X + A1").Stages[0] with { Treatment = "A2" }]
        );

        Assert.All(Methods, method => AssertClose([2, -2, 2, 1, 1], model.FitTo(data, method).Contrasts(), 1e-11));
    }

    [Property]
    public void A_covariate_near_1e9_gives_the_same_fit(int seed) => ForEachMethod(seed, (data, method, _) =>
        {
            Table far = data.With("X1", row => 1e9 + data.Number("X1", row)).With("X2", row => 1e9 + data.Number("X2", row));
            Table near = far.With("X1", row => far.Number("X1", row) - 1e9).With("X2", row => far.Number("X2", row) - 1e9);

            Fit centred = Model.FitTo(near, method);
            Fit fit = Model.With(1, stage => stage with { Feasible = [new("3", "X1 - 1e9 > -0.7")] }).FitTo(far, method);

            Assert.Equal(centred.Advice(near, 1), fit.Advice(far, 1));
            AssertClose(
                centred.ContrastErrors().Where((_, term) => term % 2 == 1),
                fit.ContrastErrors().Where((_, term) => term % 2 == 1),
                1e-5
            );
            AssertClose(Bounds(centred, near), Bounds(fit, far), 1e-5);

            static IEnumerable<double> Bounds(Fit fit, Table patients) =>
                Regimes
                    .RecommendAllAt(2, fit.Regime, patients)
                    .Unwrap()
                    .OfType<Treat>()
                    .Select(advice => advice.Advantage.Value.Estimate.Interval.Value.Upper);
        });

    private static void ForEachMethod(int seed, Action<Table, Method, Fit> check)
    {
        Table data = Generate(Trial, 300, seed);
        Assert.All(Methods, method => check(data, method, Model.FitTo(data, method)));
    }
}
