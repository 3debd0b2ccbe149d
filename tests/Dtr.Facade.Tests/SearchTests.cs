namespace Dtr.Facade.Tests;

public class SearchTests
{
    private static readonly Table Hiv = PatientData.Load(Repository.File("examples/hiv.csv"));
    private static readonly Model HivModel = ModelFiles.Load(Repository.File("examples/hiv.toml"));
    private static readonly FitOptions Tree = new() { Method = Method.PolicyTree };

    [Fact]
    public void Progress_never_falls_and_threads_change_nothing()
    {
        List<double> shares = [];

        FitReport one = Estimation.Fit(HivModel, Hiv, Tree, new() { Threads = 1 }, new Listener(shares.Add));

        Assert.Equal(shares.Order(), shares);
        Assert.Contains(shares, share => share is > 0.4 and < 0.6);
        Assert.Equal(1, shares[^1]);
        Assert.Equal(one.ToJson(), Estimation.Fit(HivModel, Hiv, Tree, new() { Threads = 3 }).ToJson());
    }

    [Fact]
    public void A_search_of_hours_is_announced_with_flags_that_shorten_it_and_can_be_cancelled()
    {
        Model wide = HivModel with
        {
            Stages =
            [
                HivModel.Stages[0],
                HivModel.Stages[1] with
                {
                    Contrast = "~ S1 + S2 + sin(S1) + sin(S2) + cos(S1) + cos(S2)",
                },
            ],
        };
        FitOptions deep = Tree with { PolicyTree = new() { Depth = 5 } };
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));

        Note notice = Assert.Single(Estimation.Forecast(wide, Hiv, deep));

        Assert.Matches(
            @"may take (about \d+ (hours|days)|more than a year).*with --(split-points|lookahead) \d+",
            notice.Message
        );
        Assert.Empty(Estimation.Forecast(wide, Hiv, Tree));
        Assert.Empty(
            Estimation.Forecast(
                wide,
                Hiv,
                deep with
                {
                    PolicyTree = new() { Depth = 5, Lookahead = 1 },
                }
            )
        );
        Assert.ThrowsAny<OperationCanceledException>(() => Estimation.Fit(wide, Hiv, deep, cancellationToken: stop.Token));
    }

    /// <summary>The learner predicts its own patients so badly that scores from it would be noise.</summary>
    [Fact]
    public void With_a_flexible_part_no_patient_is_scored_by_a_model_that_saw_them()
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 200).Select(row => (double)row)];
        double[] a = Array.ConvertAll(x, _ => (double)random.Next(2));
        Table patients = PatientData.FromColumns([
            Column.OfNumbers("x", x),
            Column.OfNumbers("a", a),
            Column.OfNumbers("y", x.Zip(a, (own, treated) => (own < 100) == (treated == 1) ? 1.0 : 0)),
        ]);
        var stage = new Stage("a")
        {
            Contrast = "~ x",
            Propensity = new EstimatedPropensity("~ 1"),
            Flexible = FlexibleParts.QFunction,
        };

        Fit fit = Estimation
            .Fit(
                new Model("y", [stage]),
                patients,
                Tree with
                {
                    Learner = new Spoiler(),
                    PolicyTree = new() { Depth = 1 },
                }
            )
            .Fit;

        Assert.Equal(["give 1 if x < 100, otherwise 0"], fit.Stages[0].Rule);
        Assert.True(fit.Stages[0].Search.Value.HasCrossFittedScores);
    }

    [Fact]
    public void An_option_that_the_method_does_not_take_is_refused() =>
        Assert.Contains(
            "is for Policy tree, not Q-learning",
            Assert
                .ThrowsAny<DtrException>(() => Estimation.Fit(HivModel, Hiv, new() { PolicyTree = new() { Depth = 3 } }))
                .Message
        );

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }

    /// <summary>Predicts 0.5, but for a patient whom it was fitted to, a number so far off that it would swamp every score.</summary>
    private sealed class Spoiler(HashSet<double> seen = null) : IRegressionLearner, IRegressionFunction
    {
        public IRegressionFunction Fit(RegressionData data) => new Spoiler([.. data.Features.Select(row => row[0])]);

        public double Predict(IReadOnlyList<double> features) => seen.Contains(features[0]) ? 1000 : 0.5;
    }
}
