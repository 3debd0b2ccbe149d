namespace Dtr.Core;

/// <summary>Refits a model to bootstrap resamples of one data set.</summary>
internal interface IResampler
{
    /// <summary>What runs the resamples, as the output names it.</summary>
    string Name { get; }

    /// <summary>Fits resamples 1 to <paramref name="count"/> of <see cref="SamplingDesign.Resample"/>, each of <paramref name="size"/> units.</summary>
    Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation);
}

/// <summary>The estimates from each resample.</summary>
/// <param name="Causes">For each resample, why it failed or <see cref="FailureCause.None"/>.</param>
/// <param name="Coefficients">
/// For each resample, the coefficients of the formulas' own terms: stage 1 first, and in a stage the main ones and then
/// the contrast's, option by option. A skipped stage has none. Those of a failed resample mean nothing.
/// </param>
internal sealed record Resamples(FailureCause[] Causes, double[][] Coefficients);
