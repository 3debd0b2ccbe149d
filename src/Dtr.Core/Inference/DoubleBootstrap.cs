namespace Dtr.Core;

/// <summary>
/// Chooses α for the m-out-of-n bootstrap. Each outer resample acts as a data set whose truth is the estimate; α is the least
/// on a grid at which those data sets' own intervals cover the stage's contrast at the nominal rate.
/// </summary>
internal sealed class DoubleBootstrap(Solution solution, IResampler resampler)
{
    private const int Outer = 200;
    private const int MostInner = 500;

    private static readonly double[] Grid = [0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1];

    // An outer resample is as large as the data, so only what was estimated from it is kept from one α to the next.
    private readonly Dictionary<int, Refit?> refits = [];

    private FitOptions Options => solution.Induction.Options;

    public double Alpha(int stage) => Grid[..^1].FirstOrDefault(alpha => Covers(stage, alpha), Grid[^1]);

    private bool Covers(int stage, double alpha)
    {
        bool[] covered =
        [
            .. Enumerable
                .Range(1, Outer)
                .SelectMany(outer => Results.Catch(() => Covered(stage, outer, alpha)).Match(hits => hits, _ => [])),
        ];
        return covered.Length > 0 && covered.Count(hit => hit) >= Options.Intervals.Level * covered.Length;
    }

    private bool[] Covered(int stage, int outer, double alpha)
    {
        long seed = new RandomStream(Options.Seed, Purpose.NestedSeed, (uint)outer, 1).NextSeed();
        Cohort cohort = solution.Cohort.Take(solution.Cohort.Sampling.Draw(solution.Cohort.Sampling.Units, seed, 0));
        if (!refits.TryGetValue(outer, out Refit? refit))
        {
            refits[outer] = refit = Results.Catch(() => Fit(cohort)).Match<Refit?>(fitted => fitted, _ => null);
        }

        IntervalOptions inner = Options.Intervals with { Resamples = Math.Min(MostInner, Options.Intervals.Resamples) };
        StageBootstrap? bootstrap = refit is null
            ? null
            : new Bootstrap(
                cohort,
                refit.Estimates,
                Options with
                {
                    Seed = seed,
                    Intervals = inner,
                },
                resampler,
                solution.Induction.Cancellation
            ).ForStage(stage, refit.Shares[stage], alpha);
        return
        [
            .. (bootstrap?.Coefficients ?? [])
                .Zip(solution.Stages[stage].Estimates)
                .Skip(solution.Stages[stage].FittedModel.Model.MainCount)
                .Select(pair => pair.First.Interval.Lower <= pair.Second && pair.Second <= pair.First.Interval.Upper),
        ];
    }

    private Refit Fit(Cohort cohort)
    {
        Solution refit = solution.Induction.Estimator.Solve(cohort, Options, null, solution.Induction.Cancellation);
        return new Refit([.. refit.Stages.Select(stage => stage.Estimates)], NonRegularity.Shares(refit, new Sandwich(refit)));
    }

    private sealed record Refit(double[][] Estimates, double?[] Shares);
}
