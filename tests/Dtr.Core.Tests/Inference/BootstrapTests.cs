namespace Dtr.Core.Tests;

public class BootstrapTests
{
    private static readonly Table NoLaterEffect = Generate("A1 ~ bernoulli(0.5); A2 ~ bernoulli(0.5); Y ~ normal(A1, 1)", 300);
    private static readonly Model TwoStages = new("Y", [new Stage("A1"), new Stage("A2") { Main = "~ A1", Contrast = "~ A1" }]);

    [Theory]
    [InlineData(300, 0.0, 0.1, 300)]
    [InlineData(300, 1.0, 0.1, 179)]
    [InlineData(300, 0.5, 0.1, 232)]
    [InlineData(10_000, 1.0, 1.0, 100)]
    public void The_resample_shrinks_with_the_non_regular_share(int patients, double share, double alpha, int size) =>
        Assert.Equal(size, Bootstrap.Size(patients, share, alpha));

    [Fact]
    public void A_resample_gives_the_fit_of_the_rows_that_it_drew()
    {
        (Model model, Table data) = (ReferenceModel("three-arm"), Example("three-arm"));

        Resamples resamples = new CoreResampler(new FitOptions()).Run(
            Cohort.Prepare(model, data, []),
            Method.ALearning,
            900,
            2,
            7,
            default
        );

        Fit direct = model.FitTo(data.Take(new SamplingDesign(data.RowCount).Draw(900, 7, 2)), Method.ALearning);
        AssertClose(
            direct.Stages.SelectMany(stage => stage.Estimates()).Select(estimate => estimate.Value),
            resamples.Coefficients[1],
            1e-9
        );
    }

    [Fact]
    public void In_a_regular_problem_the_bootstrap_agrees_with_the_sandwich()
    {
        Table data = Generate("X ~ normal(0, 1); A ~ bernoulli(expit(X/2)); Y ~ normal(X + A*(0.15 + X), 1)", 400);

        Estimate[] resampled = OneStage()
            .FitTo(data, Options(IntervalKind.Bootstrap, 1500) with { Method = Method.ALearning })
            .Stages[0]
            .Estimates();

        Assert.All(OneStage().FitTo(data, Method.ALearning).Stages[0].Estimates().Zip(resampled), pair =>
        {
            Assert.Equal(pair.First.Interval.Value.Lower, pair.Second.Interval.Value.Lower, 0.3 * pair.First.StandardError.Value);
            Assert.Equal(pair.First.Interval.Value.Upper, pair.Second.Interval.Value.Upper, 0.3 * pair.First.StandardError.Value);
            Assert.Equal(pair.First.PValue.Value, pair.Second.PValue.Value, 0.06);
        });
    }

    [Fact]
    public void M_out_of_n_shrinks_only_the_earlier_stage_and_widens_its_interval()
    {
        Fit ordinary = TwoStages.FitTo(NoLaterEffect, Options(IntervalKind.Bootstrap, 500));
        Fit smaller = TwoStages.FitTo(NoLaterEffect, Options(IntervalKind.MOutOfN, 500));

        Assert.Equal([179, 300], smaller.Stages.Select(stage => stage.Resampling.Value.Size));
        Assert.Equal(Math.Sqrt(300 / 179.0), Width(smaller.Stages[0]) / Width(ordinary.Stages[0]), 0.15);
        Assert.Equal(Width(ordinary.Stages[1]), Width(smaller.Stages[1]), 1e-12);
    }

    [Fact]
    public void The_seed_alone_fixes_the_intervals()
    {
        Fit Run(long seed) => TwoStages.FitTo(NoLaterEffect, Options(IntervalKind.Bootstrap, 50) with { Seed = seed });

        Assert.Equal(Run(5), Run(5));
        Assert.NotEqual(Run(5).Stages, Run(6).Stages);
    }

    [Fact]
    public void Failed_resamples_are_counted_by_cause_and_left_out()
    {
        Table data = Generate("Y ~ normal(0, 1)", 40).With("A", row => row < 2 ? 1 : 0);
        int withoutTreated = Enumerable.Range(1, 200).Count(resample => new SamplingDesign(40).Draw(40, 1, resample).Min() >= 2);

        Fit fit = new Model("Y", [new Stage("A")]).FitTo(data, Options(IntervalKind.Bootstrap, 200));

        Assert.Equal([new FailureCount(FailureCause.EmptyArm, withoutTreated)], fit.Stages[0].Resampling.Value.Failures);
        Assert.True(Width(fit.Stages[0]) is > 0 and < 10);
        Assert.Contains(fit.Notes, note => note.Message.Contains($"{withoutTreated} of 200 resamples"));
    }

    [Theory]
    [InlineData(300, 0.025)]
    [InlineData(100, 0.3)]
    [InlineData(1, 1.0)]
    public void The_double_bootstrap_takes_the_least_alpha_that_covers(int coveringSize, double alpha)
    {
        FitOptions options = new()
        {
            Intervals = new()
            {
                Kind = IntervalKind.MOutOfN,
                Resamples = 20,
                Alpha = default,
            },
        };

        Fit fit = Learning.Analyse(options, TwoStages, NoLaterEffect, new WideBelow(coveringSize)).Fit;

        Assert.Equal(alpha, fit.Stages[0].Resampling.Value.Alpha.Value);
        Assert.False(fit.Stages[1].Resampling.Value.Alpha.HasValue);
    }

    private static FitOptions Options(IntervalKind kind, int resamples) =>
        new()
        {
            Intervals = new() { Kind = kind, Resamples = resamples },
        };

    private static double Width(StageFit stage) =>
        stage.Contrast[0].Estimate.Interval.Value.Upper - stage.Contrast[0].Estimate.Interval.Value.Lower;

    /// <summary>Gives intervals that cover everything for small resamples, and nothing for larger ones.</summary>
    private sealed class WideBelow(int coveringSize) : IResampler
    {
        public string Name => "test";

        public Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation) =>
            new(
                new FailureCause[count],
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(index => Vectors.Filled(6, size <= coveringSize && index % 2 == 0 ? -100 : 100)),
                ]
            );
    }
}
