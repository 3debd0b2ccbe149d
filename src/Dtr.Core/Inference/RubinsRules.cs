using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Pools what m imputed data sets estimate (Rubin 1987), with the degrees of freedom of Barnard and Rubin (1999), as mice's
/// <c>pool</c> does. The total variance is T = U + (1 + 1/m) B, where U is the mean variance within a set and B that between sets.
/// </summary>
internal static class RubinsRules
{
    /// <summary>mice's floor on λ, the share of T that is due to the missing values, in the degrees of freedom.</summary>
    private const double LeastMissingShare = 1e-4;

    /// <summary>The largest t quantile that MathNet finds. An interval of more standard errors than this says nothing.</summary>
    private const double LargestQuantile = 800;

    /// <summary>The degrees of freedom that an estimate would have with no value missing.</summary>
    /// <param name="sandwich">One set's sandwich.</param>
    /// <param name="cohort">That set's patients, whose independent units bound the result.</param>
    /// <param name="patients">The patients in the regression or the mean.</param>
    /// <param name="coefficients">The regression's coefficients; 1 for a mean.</param>
    public static double CompleteDegrees(Sandwich sandwich, Cohort cohort, double patients, int coefficients) =>
        double.IsFinite(sandwich.DegreesOfFreedom)
            ? sandwich.DegreesOfFreedom
            : Math.Max(1, Math.Min(patients - coefficients, cohort.Sampling.Units - 1));

    /// <summary>The pooled estimate, with a p-value if the sets have one, and with no error unless every set has one.</summary>
    public static Estimate Pool(IReadOnlyList<Estimate> sets, double completeDegrees, double level)
    {
        double mean = sets.Select(set => set.Value).Mean();
        if (!sets.All(set => set.StandardError.HasValue))
        {
            return Wald.Point(mean);
        }

        double within = sets.Select(set => Math.Pow(set.StandardError.Value, 2)).Mean();
        double between = Inflation(sets.Count) * sets.Select(set => set.Value).Variance();
        double total = within + between;
        double missingShare = total > 0 ? between / total : 0;
        double degrees = Degrees(sets.Count, missingShare, completeDegrees);
        var pooling = new Pooling(degrees, missingShare + ((1 - missingShare) * 2 / (degrees + 3)));
        if (degrees == 0 || StudentT.CDF(0, 1, degrees, -LargestQuantile) >= (1 - level) / 2)
        {
            return Wald.Point(mean) with { StandardError = Math.Sqrt(total), Pooling = pooling };
        }

        Estimate pooled = sets.Any(set => set.PValue.HasValue)
            ? Wald.Tested(mean, Math.Sqrt(total), level, degrees)
            : Wald.Bounded(mean, Math.Sqrt(total), level, degrees);
        return pooled with { Pooling = pooling };
    }

    /// <summary>The pooled vector of coefficients, and its total covariance.</summary>
    public static (double[] Mean, Matrix<double> Covariance) Pool(
        IReadOnlyList<double[]> estimates,
        IReadOnlyList<Matrix<double>> covariances
    )
    {
        int sets = estimates.Count;
        double[] mean = Vectors.Of(estimates[0].Length, term => estimates.Select(set => set[term]).Mean());
        Matrix<double> total = Matrices.Zero(mean.Length, mean.Length);
        foreach ((double[] estimate, Matrix<double> within) in estimates.Zip(covariances))
        {
            Vector<double> deviation = Vector<double>.Build.Dense(estimate.Minus(mean));
            total.AddBlock(0, 0, within, 1.0 / sets);
            total.AddBlock(0, 0, deviation.OuterProduct(deviation), Inflation(sets) / (sets - 1));
        }

        return (mean, total);
    }

    /// <summary>Allows for the number of sets being finite.</summary>
    private static double Inflation(int sets) => 1 + (1.0 / sets);

    private static double Degrees(int sets, double missingShare, double complete)
    {
        double lambda = Math.Max(missingShare, LeastMissingShare);
        double largeSample = (sets - 1) / (lambda * lambda);
        if (double.IsPositiveInfinity(complete))
        {
            return largeSample;
        }

        double observed = (complete + 1) / (complete + 3) * complete * (1 - lambda);
        return largeSample * observed / (largeSample + observed);
    }
}
