using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Multiple comparisons with the best (Ertefaie, Wu, Lynch and Nahum-Shani, 2016). Regime i is kept unless max_j (θ_j − θ_i) / σ_ij
/// passes the quantile that it would have if all the means were equal. So the set holds the true best with at least the given probability.
/// </summary>
/// <param name="Level">That probability.</param>
/// <param name="Seed">Of the draws from which the quantiles are found.</param>
internal sealed record BestSet(double Level, long Seed)
{
    /// <summary>A difference whose variance is below this share of its two means' is rounding: they are one estimate.</summary>
    private const double Alike = 1e-12;

    /// <summary>Drawing stops after this many if the tail probability is already <see cref="Decisive"/> standard errors from its bound.</summary>
    private const int Batch = 1_000;

    private const double Decisive = 4;

    /// <summary>Of the multivariate t, which with infinitely many is the normal.</summary>
    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;

    /// <summary>The most draws, each used with both signs. At the level 0.95, the default leaves a tail probability a standard error of 0.0007.</summary>
    public int Draws { get; init; } = 50_000;

    /// <summary>For each mean, whether it cannot be told from the best.</summary>
    /// <param name="means">The estimates.</param>
    /// <param name="covariance">Their covariance, which may be singular.</param>
    /// <param name="direction">+1 when the largest is best, and -1 when the smallest is.</param>
    public bool[] Members(double[] means, Matrix<double> covariance, double direction)
    {
        var errors = new Errors(covariance.Root().ToRowArrays(), Seed);
        return [.. Enumerable.Range(0, means.Length).Select(IsMember)];

        bool IsMember(int own)
        {
            Rival[] rivals = Rivals(covariance, own);
            double statistic = rivals
                .Select(rival => direction * (means[rival.Index] - means[own]) / rival.StandardError)
                .Append(0)
                .Max();

            // The tail of a maximum lies between one comparison's and Bonferroni's bound, which settle most regimes exactly.
            double single = Tail(statistic);
            return statistic == 0
                || single >= 1 - Level
                || (single * rivals.Length >= 1 - Level && TailOfMaximum(statistic, own, rivals, errors) >= 1 - Level);
        }
    }

    private static Rival[] Rivals(Matrix<double> covariance, int own) =>
        [
            .. from other in Enumerable.Range(0, covariance.RowCount)
            let total = covariance[own, own] + covariance[other, other]
            let variance = total - (2 * covariance[own, other])
            where variance > Alike * total
            select new Rival(other, Math.Sqrt(variance)),
        ];

    private double Tail(double statistic) =>
        double.IsFinite(DegreesOfFreedom) ? StudentT.CDF(0, 1, DegreesOfFreedom, -statistic) : Evaluator.Pnorm(-statistic);

    private double TailOfMaximum(double statistic, int own, Rival[] rivals, Errors errors)
    {
        double total = 0;
        int drawn = 0;
        while (drawn < Draws && !IsSettled(total, drawn))
        {
            double[] error = errors[drawn++];
            double largest = 0;
            double smallest = 0;
            foreach (Rival rival in rivals)
            {
                double standardised = (error[rival.Index] - error[own]) / rival.StandardError;
                largest = Math.Max(largest, standardised);
                smallest = Math.Min(smallest, standardised);
            }

            total += (ScaleBelow(largest / statistic) + ScaleBelow(-smallest / statistic)) / 2;
        }

        return total / drawn;
    }

    private bool IsSettled(double total, int drawn) =>
        drawn > 0
        && drawn % Batch == 0
        && Math.Abs((total / drawn) - (1 - Level)) > Decisive * Math.Sqrt(Level * (1 - Level) / drawn);

    /// <summary>P(S &lt; bound), where S = √(χ² / df) is what divides a normal vector to make it multivariate t.</summary>
    private double ScaleBelow(double bound) =>
        double.IsFinite(DegreesOfFreedom) ? ChiSquared.CDF(DegreesOfFreedom, DegreesOfFreedom * bound * bound)
        : bound > 1 ? 1
        : 0;

    /// <summary>Normal vectors with the means' covariance, drawn as they are first needed and shared by all the regimes.</summary>
    private sealed class Errors(double[][] root, long seed)
    {
        private readonly List<double[]> drawn = [];

        public double[] this[int draw]
        {
            get
            {
                while (drawn.Count <= draw)
                {
                    double[] normals = Vectors.Of(
                        root.Length,
                        new RandomStream(seed, Purpose.BestSet, (uint)drawn.Count, 0).Normal
                    );
                    drawn.Add(Array.ConvertAll(root, row => Vectors.Dot(row, normals)));
                }

                return drawn[draw];
            }
        }
    }

    /// <summary>Another regime, with the standard error of its difference from the one in question.</summary>
    private readonly record struct Rival(int Index, double StandardError);
}
