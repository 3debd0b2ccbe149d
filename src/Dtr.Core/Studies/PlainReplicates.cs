namespace Dtr.Core;

/// <summary>Generates and fits one cell's replicates with Core's own estimators, one replicate at a time.</summary>
internal sealed class PlainReplicates(
    ReplicateJob job,
    Maybe<IRegressionLearner> learner,
    IResampler? resampler,
    CancellationToken cancellation
)
{
    /// <summary>The seed of the resamples and folds inside a replicate.</summary>
    public static long NestedSeed(long seed, uint replicate) =>
        new RandomStream(seed, Purpose.NestedSeed, replicate, 0).NextSeed();

    /// <summary>Fills in one replicate of a block.</summary>
    public void Run(ReplicateBlock block, int index)
    {
        uint replicate = (uint)(block.First + index);
        double[]? optimal = null;
        if (job is { ValuePatients: > 0, Cell.Optimal: { } regime })
        {
            Attempt(() => optimal = job.Cell.Outcomes(regime, job.ValuePatients, job.Seed, replicate));
            block.OptimalValues[index] = optimal is null ? double.NaN : Moments.MeanOf(optimal);
        }

        Cohort? cohort = null;
        FailureCause unusable = Attempt(() => cohort = ReplicateFit.Prepare(job.Cell, job.Seed, replicate));
        foreach ((Method method, MethodBlock results) in job.Methods.Zip(block.Methods))
        {
            results.Causes[index] = cohort is null
                ? unusable
                : Attempt(() =>
                {
                    FitOptions options = OptionsFor(method, replicate);
                    if (job.Regimes.Count > 0)
                    {
                        RecordMeans(cohort, options, results, index);
                        return;
                    }

                    ReplicateFit fit = ReplicateFit.Solve(cohort, options, cancellation);
                    RecordEstimates(fit, options, results, index);
                    RecordValue(fit, optimal, replicate, results, index);
                });
        }
    }

    /// <summary>A problem with the data or the fit fails the replicate. One with the machine or the options stops the study.</summary>
    private static FailureCause Attempt(Action work)
    {
        try
        {
            work();
            return FailureCause.None;
        }
        catch (ProblemException failure) when (failure.Problem.Kind is not (ProblemKind.Environment or ProblemKind.Usage))
        {
            return failure.Problem.Cause;
        }
    }

    private FitOptions OptionsFor(Method method, uint replicate) =>
        job.OptionsFor(method) with
        {
            Seed = NestedSeed(job.Seed, replicate),
            Learner = learner,
        };

    private void RecordEstimates(ReplicateFit fit, FitOptions options, MethodBlock results, int index)
    {
        // A search's coefficients are those of its working model, and say nothing of its rule.
        if (options.Method.Searches())
        {
            return;
        }

        Estimate[] estimates = job.Intervals is null
            ? Array.ConvertAll(fit.Estimates, Wald.Point)
            : fit.WithIntervals(resampler ?? new CoreResampler(options, threads: 1));
        if (estimates.Length != job.Cell.Coefficients.Count)
        {
            throw ProblemException.Estimation(FailureCause.EmptyArm, "Nobody faced one of the decisions.");
        }

        results.FailedResamples[index] = fit.FailedResamples;
        Record(estimates, results, index);
    }

    private void RecordMeans(Cohort cohort, FitOptions options, MethodBlock results, int index)
    {
        (Estimate[] estimates, double degrees) = EmbeddedMeans.Of(
            cohort,
            job.Regimes,
            options,
            job.Intervals is not null,
            cancellation
        );
        results.DegreesOfFreedom[index] = degrees;
        Record(estimates, results, index);
    }

    private static void Record(Estimate[] estimates, MethodBlock results, int index)
    {
        for (int j = 0; j < estimates.Length; j++)
        {
            int at = (j * ReplicateBlock.Size) + index;
            results.Estimates[at] = estimates[j].Value;
            results.StandardErrors[at] = estimates[j].StandardError.Or(double.NaN);
            (results.Lower[at], results.Upper[at]) = estimates[j].Interval.Or(new Interval(double.NaN, double.NaN));
        }
    }

    private void RecordValue(ReplicateFit fit, double[]? optimal, uint replicate, MethodBlock results, int index)
    {
        if (job.ValuePatients == 0)
        {
            return;
        }

        double[] outcomes = job.Cell.Outcomes(fit.ToRegime(), job.ValuePatients, job.Seed, replicate);
        results.Values[index] = Moments.MeanOf(outcomes);
        results.SquaredDifferences[index] = optimal is null
            ? 0
            : outcomes.Zip(optimal, (ours, best) => (ours - best) * (ours - best)).Average();
    }
}
