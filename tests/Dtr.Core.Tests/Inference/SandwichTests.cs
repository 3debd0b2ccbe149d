namespace Dtr.Core.Tests;

/// <summary>
/// A sandwich variance is the sum over patients of the squared derivative of the estimate with respect to their weight. These
/// tests take those derivatives numerically, by refitting, which shares nothing with the analytic ones.
/// </summary>
public class SandwichTests
{
    private const string Trial = """
        X1 ~ normal(0, 1)
        A1 ~ bernoulli(expit(X1/2))
        X2 ~ normal(X1/2 + A1, 1)
        A2 ~ bernoulli(expit(0.3 - X2/2))
        T2 ~ categorical(1, exp(X2/3), X1 > -1)
        X3 ~ normal(X2/2, 1)
        A3 ~ bernoulli(0.5)
        Y ~ normal(exp(X1/2) + A1*(0.5 + X1) + A2*(0.5 + X2) + (T2 == 2)*X2 + A3*(0.5 + X3), 1)
        B ~ bernoulli(expit(Y/3 - 0.5))
        early ~ bernoulli(expit(-2 + X1/2))
        late ~ bernoulli(expit(-1.5 + A2/2))
        X2lost = ifelse(early, NA, X2)
        Ylost = ifelse(early | late, NA, Y)
        between ~ bernoulli(expit(-1.5 + X2/2))
        A2lost = ifelse(early | between, NA, A2)
        Ygone = ifelse(between, NA, Ylost)
        """;

    private static readonly Table Data = Generate(Trial, 150, 3);

    private static readonly Stage First = Linear("A1", "X1");
    private static readonly Stage Second = Linear("A2", "X2") with { Main = "~ X1*A1 + X2", Eligible = "X1 < 1" };
    private static readonly Stage Third = Linear("A3", "X3") with
    {
        Main = "~ A1 + A2*X2 + X3",
        Propensity = Propensity.Known(0.5),
        Eligible = "X2 > -0.5",
    };
    private static readonly ValueList<SharedTerm> Both = [new("effect", "(Intercept)")];

    private static readonly Dictionary<string, Model> Models = new()
    {
        ["three stages"] = new("Y", [First with { Variance = "1 + X1^2 + A1" }, Second, Third]),
        ["three arms"] = new("Y", [First, Second with { Treatment = "T2", Feasible = [new("3", "X1 > -1")] }])
        {
            Goal = Goal.Minimize,
        },
        ["shared"] = new(
            "Y",
            [
                First with
                {
                    Shared = Both,
                },
                Second with
                {
                    Shared = [.. Both, new("slope", "X2")],
                },
                Third with
                {
                    Shared = [new("slope", "X3")],
                },
            ]
        ),
        ["dropout"] = new(
            "Ylost",
            [First with { Dropout = "~ X1" }, Linear("A2", "X2lost") with { Eligible = "X1 < 0.7", Dropout = "~ A2" }]
        )
        {
            Missing = MissingData.Ipw,
        },
        ["dropout at every step"] = new(
            "Ygone",
            [
                First with
                {
                    Dropout = "~ X1",
                },
                Linear("A2lost", "X2lost") with
                {
                    Eligible = "X1 < 0.5",
                    Dropout = "~ X2lost + A2lost",
                },
            ]
        )
        {
            Missing = MissingData.Ipw,
        },
        ["nonlinear"] = new(
            "Y",
            [
                First with
                {
                    Main = "a + exp(k*X1)",
                    Start = [new("a", 1), new("k", 0.5)],
                },
                Second with
                {
                    Contrast = "c*(1 + d*X2)",
                    Start = [new("c", 1), new("d", 1)],
                },
            ]
        ),
        ["whole Q"] = new(
            "Y",
            [
                First,
                new Stage("A2")
                {
                    QFunction = "a + b*X1 + c*exp(d*A2*X2) + e*A2",
                    Start = [new("a", 0), new("b", 1), new("c", 1), new("d", 0.5), new("e", 0)],
                },
            ]
        ),
        ["logit"] = new("B", [First with { Link = Link.Logit }, Second with { Link = Link.Logit }]),
    };

    [Theory]
    [InlineData("three stages", "q,a,dwols,regret")]
    [InlineData("three arms", "q,a,dwols")]
    [InlineData("shared", "q,a,dwols,regret")]
    [InlineData("dropout", "q,a,dwols,regret")]
    [InlineData("dropout at every step", "q,a,dwols")]
    [InlineData("nonlinear", "q,a,dwols")]
    [InlineData("whole Q", "q")]
    [InlineData("logit", "q")]
    public void Standard_errors_equal_the_infinitesimal_jackknife(string model, string methods) =>
        Assert.All(methods.Split(','), key =>
        {
            const double Step = 1e-4;
            var options = new FitOptions { Method = Methods.Parse(key).Value };
            Fit fit = Models[model].FitTo(Data, options);
            Cohort cohort = Cohort.Prepare(Models[model], Data, []);
            Solution Refit(double[] counts, IReadOnlyList<int[]> policy) =>
                (
                    new Induction(
                        Nuisance.Weigh(cohort, counts is null ? null : new Subsample(counts)).WithPropensities(options),
                        options.Method.Estimator(),
                        options,
                        default
                    ) with
                    {
                        Policy = policy,
                    }
                ).Solve();
            int[][] policy = [.. Refit(null, null).Stages.Select(stage => stage.Data.Treatment.ArmsOf(stage.Chosen))];
            double[] Moved(int patient, double by) =>
                Quantities(Refit(Vectors.Of(cohort.Size, row => row == patient ? 1 + by : 1), policy));

            double[] variances = Enumerable
                .Range(0, cohort.Size)
                .Select(patient => Moved(patient, Step).Minus(Moved(patient, -Step)))
                .Select(change => change.Times(change))
                .Aggregate((a, b) => a.Plus(b));

            // The regret method's AIPW error leaves out slopes that vanish in large samples, so it is not compared.
            Estimate[] reported =
            [
                .. fit.Stages.SelectMany(stage => stage.Estimates()),
                .. fit.Stages.SelectMany(stage => stage.Propensity).Select(row => row.Estimate),
                fit.Value.Plugin,
                fit.Value.Observed,
                .. fit.Value.Ipw.AsEnumerable(),
                .. fit.Value.Weighted.AsEnumerable(),
                .. fit.Value.Aipw.AsEnumerable(),
            ];
            int compared = reported.Length - (options.Method == Method.Regret ? 1 : 0);
            Assert.Equal(reported.Length, variances.Length);
            AssertClose(
                variances[..compared].Select(variance => Math.Sqrt(variance) / (2 * Step)),
                reported[..compared].Select(estimate => estimate.StandardError.Value),
                1e-5
            );
        });

    [Fact]
    public void Intervals_and_p_values_are_Wald_at_the_level_asked_for()
    {
        Estimate estimate = Models["three stages"]
            .FitTo(Data, new FitOptions { Intervals = new() { Level = 0.9 } })
            .Stages[0]
            .Contrast[0]
            .Estimate;
        double z = Math.Abs(estimate.Value) / estimate.StandardError.Value;

        Assert.Equal(estimate.Value + (1.6448536269514722 * estimate.StandardError.Value), estimate.Interval.Value.Upper, 1e-12);
        Assert.Equal(2 * MathNet.Numerics.Distributions.Normal.CDF(0, 1, -z), estimate.PValue.Value, 1e-14);
    }

    [Theory]
    [InlineData("0", 1.0, true)]
    [InlineData("3*A1", 0.5, true)]
    [InlineData("3", 0.0, false)]
    public void The_share_with_no_later_effect_is_reported_and_warned_of(string effect, double share, bool warned)
    {
        Table data = Generate($"A1 ~ bernoulli(0.5); A2 ~ bernoulli(0.5); Y ~ normal(A2*{effect}, 1)", 1000);

        Fit fit = new Model("Y", [new Stage("A1"), new Stage("A2") { Main = "~ A1", Contrast = "~ A1" }]).FitTo(data);

        Assert.Equal(share, fit.Stages[0].NonRegularShare.Value, 0.04);
        Assert.False(fit.Stages[1].NonRegularShare.HasValue);
        Assert.Equal(warned, fit.Notes.Any(note => note.Message.Contains("Wald intervals are doubtful")));
    }

    private static Stage Linear(string treatment, string covariate) =>
        new(treatment)
        {
            Main = $"~ {covariate}",
            Contrast = $"~ {covariate}",
            Propensity = Propensity.Estimated($"~ {covariate}"),
        };

    private static double[] Quantities(Solution solution)
    {
        double[] weights = solution.Nuisance.Weights;
        double Mean(double[] term) => Vectors.Dot(term, weights) / weights.Total();
        double[] weighted =
            solution.Nuisance.HasEveryPropensity
            && new Augmentation(solution) is var aipw
            && Mean(aipw.Followers.Weights.Times(solution.Cohort.Outcome)) is var ipw
                ? [ipw, ipw / Mean(aipw.Followers.Weights), Mean(aipw.Terms)]
                : [];
        return
        [
            .. solution.Stages.SelectMany(stage => stage.Estimates),
            .. solution
                .Nuisance.Propensities.Select(propensity => propensity?.Logistic)
                .OfType<LogisticFit>()
                .SelectMany(fit => fit.ToTerms.Times(fit.Coefficients)),
            Mean(solution.Value),
            Mean(solution.Cohort.Outcome),
            .. weighted,
        ];
    }
}
