namespace Dtr.Core;

/// <summary>Refits each resample with Core's estimators rather than the engine's, on several cores. It takes any model.</summary>
/// <param name="options">How to fit.</param>
/// <param name="threads">The most threads to use; -1 for all.</param>
/// <param name="finished">Told, from any thread, how many resamples have just been done.</param>
internal sealed class CoreResampler(FitOptions options, int threads = -1, Action<int>? finished = null) : IResampler
{
    public string Name => "core";

    /// <summary>A subsample's coefficients, stage 1 first; or the cause of its failure, with no coefficients.</summary>
    public static (FailureCause Cause, double[] Coefficients) Refit(
        Cohort cohort,
        FitOptions options,
        Subsample? subsample,
        CancellationToken cancellation
    ) =>
        Results
            .Catch(() => options.Method.Estimator().Solve(cohort, options, subsample, cancellation))
            .Match(solution => (FailureCause.None, solution.Estimates), problem => (problem.Cause, []));

    public Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation)
    {
        var results = new Resamples(new FailureCause[count], new double[count][]);
        FitOptions refit = options with { Method = method };
        var parallel = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = threads };
        Parallel.For(0, count, parallel, index =>
        {
            Subsample resample = cohort.Sampling.Resample(size, seed, index + 1);
            (results.Causes[index], results.Coefficients[index]) = Refit(cohort, refit, resample, cancellation);
            finished?.Invoke(1);
        });
        return results;
    }
}
