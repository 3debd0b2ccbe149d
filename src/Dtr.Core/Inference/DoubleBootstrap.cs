namespace Dtr.Core;

/// <summary>
/// Chooses α for the m-out-of-n bootstrap. Each outer resample plays a data set whose truth is the estimate; α is the least
/// on a grid at which those data sets' own intervals cover the stage's contrast as often as they should.
/// </summary>
internal sealed class DoubleBootstrap(Solution solution, IResampler resampler)
{
    private const int Outer = 200;
    private const int MostInner = 500;

    private static readonly double[] Grid = [0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1];

    private FitOptions Options => solution.Induction.Options;

    public double Alpha(int stage)
    {
        // Each outer resample is tried at one α after another only as far as needed, and is not kept: it is as large as the data.
        foreach (double alpha in Grid)
        {
            bool[] covered = [.. Enumerable.Range(1, Outer).SelectMany(outer => Results.Catch(() => Covered(stage, outer, alpha)).Match(hits => hits, _ => []))];
            if (covered.Length == 0 || covered.Count(hit => hit) >= Options.Intervals.Level * covered.Length)
            {
                return alpha;
            }
        }

        return Grid[^1];
    }

    private bool[] Covered(int stage, int outer, double alpha)
    {
        long seed = new RandomStream(Options.Seed, Purpose.NestedSeed, (uint)outer, 1).NextSeed();
        Cohort cohort = solution.Cohort.Take(CoreResampler.Draw(solution.Cohort.Size, solution.Cohort.Size, seed, 0));
        Solution refit = (solution.Induction with { Nuisance = Nuisance.Weigh(cohort).ForMethod(Options) }).Solve();
        double? share = NonRegularity.Shares(refit, new Sandwich(refit))[stage];
        StageBootstrap? inner = new Bootstrap(refit, resampler, seed, Math.Min(MostInner, Options.Intervals.Resamples)).ForStage(stage, share, alpha);
        return [.. (inner?.Coefficients ?? []).Zip(solution.Stages[stage].Estimates).Skip(solution.Stages[stage].Surface.Model.MainCount)
            .Select(pair => pair.First.Interval.Lower <= pair.Second && pair.Second <= pair.First.Interval.Upper)];
    }
}
