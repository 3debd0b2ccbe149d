using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>The Wald test that several means are all equal.</summary>
/// <param name="Statistic">d' V⁻ d, for the differences d with covariance V.</param>
/// <param name="DegreesOfFreedom">The rank of V: one less than the number of means, unless some differences determine others.</param>
/// <param name="PValue">From the chi-squared distribution; or from F, where there are <see cref="DenominatorDegreesOfFreedom"/>.</param>
public sealed record OmnibusTest(double Statistic, int DegreesOfFreedom, double PValue)
{
    /// <summary>Of the F distribution, which serves for few clusters and for imputed data.</summary>
    public Maybe<double> DenominatorDegreesOfFreedom { get; internal init; }
}

/// <summary>Tests that several means are equal, in one data set or over imputed ones.</summary>
internal static class Omnibus
{
    /// <summary>A variance below this share of the largest is rounding. A real one is at least about 1 / n of it.</summary>
    private const double RankTolerance = 1e-11;

    /// <summary>The test; absent if no difference varies, or if the independent units are too few to estimate the covariance.</summary>
    /// <param name="sets">The means of each imputed data set, or of the only one.</param>
    /// <param name="degrees">Of the covariance: finite for few clusters.</param>
    public static Maybe<OmnibusTest> Test(IReadOnlyList<MeanEstimate[]> sets, double degrees)
    {
        MeanEstimate[][] differences = [.. sets.Select(means => Array.ConvertAll(means[1..], mean => mean.Minus(means[0])))];
        Matrix<double> within = differences.Select(Covariance).Aggregate((a, b) => a + b) / sets.Count;
        List<Vector<double>> directions = Whitening(within, sets[0].Max(mean => mean.StandardError));
        int rank = directions.Count;

        // Influence functions sum to zero, so the rank stops at one less than the units whatever the means' true covariance is.
        if (rank == 0 || rank >= sets[0][0].InfluenceFunction.Length - 1)
        {
            return default;
        }

        double[][] whitened = [.. directions.Select(direction => Array.ConvertAll(differences, set => Along(direction, set)))];
        double statistic = whitened.Sum(values => Math.Pow(values.Average(), 2));
        double denominator = degrees - rank + 1;
        if (sets.Count > 1)
        {
            // D1 of Li, Raghunathan and Rubin (1991), with r the mean relative increase in variance from the missing values.
            double increase = (1 + (1.0 / sets.Count)) * whitened.Average(ArrayStatistics.Variance);
            statistic /= 1 + increase;
            denominator = Math.Min(denominator, PooledDegrees(rank * (sets.Count - 1), rank, increase));
        }

        // Hotelling's scaling allows for a covariance that is estimated from few clusters.
        double scaled = double.IsFinite(degrees) ? statistic * (degrees - rank + 1) / degrees : statistic;
        return new OmnibusTest(statistic, rank, UpperTail(scaled, rank, denominator))
        {
            DenominatorDegreesOfFreedom = double.IsFinite(denominator) ? denominator : Maybe.None<double>(),
        };
    }

    public static Matrix<double> Covariance(MeanEstimate[] means)
    {
        Matrix<double> covariance = Matrices.Zero(means.Length, means.Length);
        for (int row = 0; row < means.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                covariance[row, column] = covariance[column, row] = Vectors.Dot(
                    means[row].InfluenceFunction,
                    means[column].InfluenceFunction
                );
            }
        }

        return covariance;
    }

    /// <summary>Uncorrelated combinations of the differences, each of variance 1, as many as the rank.</summary>
    private static List<Vector<double>> Whitening(Matrix<double> covariance, double scale)
    {
        if (!(scale > 0))
        {
            return [];
        }

        Evd<double> spectrum = (covariance / (scale * scale)).Evd(Symmetricity.Symmetric);
        return
        [
            .. from pair in spectrum.D.Diagonal().Zip(spectrum.EigenVectors.EnumerateColumns())
            where pair.First > RankTolerance
            select pair.Second / (scale * Math.Sqrt(pair.First)),
        ];
    }

    private static double Along(Vector<double> direction, MeanEstimate[] differences) =>
        direction.Zip(differences, (weight, difference) => weight * difference.Value).Sum();

    /// <summary>Beyond a million, F is chi-squared, and its own tail loses digits.</summary>
    private static double PooledDegrees(int t, int rank, double increase)
    {
        double degrees =
            t > 4
                ? 4 + ((t - 4) * Math.Pow(1 + ((1 - (2.0 / t)) / increase), 2))
                : t * (1 + (1.0 / rank)) * Math.Pow(1 + (1 / increase), 2) / 2;
        return degrees < 1e6 ? degrees : double.PositiveInfinity;
    }

    /// <summary>P(χ² &gt; statistic), or P(F &gt; statistic / rank), without subtracting from 1.</summary>
    private static double UpperTail(double statistic, int rank, double denominator) =>
        double.IsFinite(denominator)
            ? SpecialFunctions.BetaRegularized(denominator / 2, rank / 2.0, denominator / (denominator + statistic))
            : SpecialFunctions.GammaUpperRegularized(rank / 2.0, statistic / 2);
}
