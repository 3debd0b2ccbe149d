using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>The bootstrap behind one stage's intervals.</summary>
/// <param name="Resamples">How many resamples were drawn.</param>
/// <param name="Size">The patients in each: m.</param>
/// <param name="Alpha">The tuning constant that gave m, for the m-out-of-n bootstrap.</param>
/// <param name="Failures">The resamples that gave no estimate and were left out, by cause.</param>
/// <param name="Backend">What ran them.</param>
public sealed record Resampling(int Resamples, int Size, Maybe<double> Alpha, ValueList<FailureCount> Failures, string Backend);

/// <summary>One stage's bootstrap: an interval and a p-value for each of its coefficients.</summary>
internal sealed record StageBootstrap(Resampling Summary, IReadOnlyList<(Interval Interval, double PValue)> Coefficients);

/// <summary>Intervals from resampling patients: all n of them, or m of n (Chakraborty, Laber and Zhao 2013).</summary>
internal sealed class Bootstrap(
    Cohort cohort,
    double[][] estimates,
    FitOptions options,
    IResampler resampler,
    CancellationToken cancellation
)
{
    private readonly Dictionary<int, Resamples> bySize = [];
    private readonly int[] starts = Vectors.Starts(estimates.Select(stage => stage.Length));

    /// <summary>A bootstrap for each stage, each with the m that its later stages call for.</summary>
    public static StageBootstrap[] Run(Solution solution, double?[] shares, IResampler resampler)
    {
        FitOptions options = solution.Induction.Options;
        var bootstrap = new Bootstrap(
            solution.Cohort,
            [.. solution.Stages.Select(stage => stage.Estimates)],
            options,
            resampler,
            solution.Induction.Cancellation
        );
        var tuning = new DoubleBootstrap(solution, resampler);
        return
        [
            .. shares.Select(
                (share, stage) =>
                {
                    Maybe<double> alpha =
                        options.Intervals.Kind != IntervalKind.MOutOfN || share == 0 ? default
                        : options.Intervals.Alpha.HasValue ? options.Intervals.Alpha
                        : tuning.Alpha(stage);
                    return bootstrap.ForStage(stage, share, alpha)
                        ?? throw ProblemException.Estimation(
                            FailureCause.SingularDesign,
                            $"{solution.Stages[stage].Data.Stage.Title}: Most bootstrap resamples gave no estimate, so the intervals would mislead. "
                                + Subgroups.Blame(solution.Cohort, "resample")
                                + "Use fewer terms, merge rare levels, or use the sandwich."
                        );
                }
            ),
        ];
    }

    /// <summary>m = n^((1 + α(1 - p)) / (1 + α)), rounded up. p is the non-regular share of patients, or 1 if unknown.</summary>
    public static int Size(int patients, double? share, double alpha) =>
        Math.Min(patients, (int)Math.Ceiling(Math.Pow(patients, (1 + (alpha * (1 - (share ?? 1)))) / (1 + alpha))));

    /// <summary>Null when more than half of the resamples fail.</summary>
    public StageBootstrap? ForStage(int stage, double? share, Maybe<double> alpha)
    {
        int size = Size(cohort.Sampling.Units, share, alpha.Or(0));
        int count = options.Intervals.Resamples;
        if (!bySize.TryGetValue(size, out Resamples? resamples))
        {
            bySize[size] = resamples = resampler.Run(cohort, options.Method, size, count, options.Seed, cancellation);
        }

        double[][] usable = [.. resamples.Coefficients.Where((_, index) => resamples.Causes[index] == FailureCause.None)];
        ValueList<FailureCount> failures =
        [
            .. resamples
                .Causes.Where(cause => cause != FailureCause.None)
                .CountBy(cause => cause)
                .OrderBy(pair => pair.Key)
                .Select(pair => new FailureCount(pair.Key, pair.Value)),
        ];
        return 2 * usable.Length < count
            ? null
            : new StageBootstrap(
                new Resampling(count, size, alpha, failures, resampler.Name),
                [
                    .. estimates[stage]
                        .Select(
                            (estimate, term) => Percentiles(estimate, Array.ConvertAll(usable, all => all[starts[stage] + term]))
                        ),
                ]
            );
    }

    /// <summary>The centred interval mirrors the resamples about the estimate. Its width is that of m patients, not rescaled to n.</summary>
    private (Interval, double) Percentiles(double estimate, double[] draws)
    {
        double[] sorted =
            options.Intervals.Kind == IntervalKind.MOutOfN ? Array.ConvertAll(draws, draw => (2 * estimate) - draw) : draws;
        Array.Sort(sorted);
        double tail = (1 - options.Intervals.Level) / 2;
        int beyond = Math.Min(sorted.Count(draw => draw <= 0), sorted.Count(draw => draw >= 0));
        return (new Interval(Quantile(tail), Quantile(1 - tail)), Math.Min(1, 2.0 * (beyond + 1) / (sorted.Length + 1)));

        double Quantile(double share) => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R6);
    }
}
