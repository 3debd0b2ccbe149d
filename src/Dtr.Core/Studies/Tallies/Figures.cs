namespace Dtr.Core;

/// <summary>Each Monte Carlo figure with its standard error. A figure that the replicates cannot give is absent, never NaN.</summary>
internal static class Figures
{
    /// <summary>A ratio means little when its denominator lies within this many standard errors of zero.</summary>
    private const double ClearOfZero = 4;

    /// <summary>A ratio's variance below this share of its unpaired variance is rounding error: the two methods coincide.</summary>
    private const double Rounding = 1e-13;

    public static Maybe<MonteCarloFigure> Mean(Moments sample, double less = 0) =>
        Of(sample.Count, sample.Mean - less, Math.Sqrt(sample.Variance / sample.Count));

    /// <summary>The error is by the delta method from the fourth moment, so it holds for heavy tails too.</summary>
    public static Maybe<MonteCarloFigure> Sd(Moments sample)
    {
        (double n, double variance) = (sample.Count, sample.Variance);
        double varianceOfVariance = ((sample.Fourths / n) - (variance * variance * (n - 3) / (n - 1))) / n;
        return Of(n, Math.Sqrt(variance), variance == 0 ? 0 : Math.Sqrt(Math.Max(0, varianceOfVariance) / (4 * variance)));
    }

    public static Maybe<MonteCarloFigure> Mse(Moments sample, double truth)
    {
        (double n, double bias) = (sample.Count, sample.Mean - truth);
        double spread =
            sample.Fourths - (sample.Squares * sample.Squares / n) + (4 * bias * (sample.Cubes + (bias * sample.Squares)));
        return Of(n, (sample.Squares / n) + (bias * bias), Math.Sqrt(Math.Max(0, spread) / (n * (n - 1))));
    }

    /// <summary>The ratio of two methods' MSEs as they are reported. Its delta-method error allows for the replicates that both fitted.</summary>
    public static Maybe<MonteCarloFigure> MseRatio(in CoefficientTally method, in CoefficientTally reference, double truth)
    {
        if (
            Mse(method.Estimates, truth) is not { HasValue: true, Value: var above }
            || Mse(reference.Estimates, truth) is not { HasValue: true, Value: var below }
        )
        {
            return default;
        }

        PairedMoments both = method.SquaredErrors;
        double covariance =
            both.Count < 2
                ? 0
                : both.Products / (both.Count - 1) * both.Count / (method.Estimates.Count * reference.Estimates.Count);
        double ratio = above.Value / below.Value;
        double unpaired = Math.Pow(above.Mcse.Or(double.NaN), 2) + Math.Pow(ratio * below.Mcse.Or(double.NaN), 2);
        double variance = unpaired - (2 * ratio * covariance);
        return Of(method.Estimates.Count, ratio, variance < Rounding * unpaired ? 0 : Math.Sqrt(variance) / below.Value);
    }

    public static Maybe<MonteCarloFigure> Share(long hits, double trials)
    {
        double share = hits / trials;
        return Of(trials, share, Math.Sqrt(share * (1 - share) / (trials - 1)));
    }

    /// <summary>The mean of X, times <paramref name="sign"/>.</summary>
    public static Maybe<MonteCarloFigure> MeanOfX(PairedMoments pairs, double sign = 1) =>
        Of(pairs.Count, sign * pairs.MeanX, pairs.ErrorOf(1, 0));

    public static Maybe<MonteCarloFigure> Efficiency(PairedMoments values)
    {
        if (Math.Abs(values.MeanY) < ClearOfZero * values.ErrorOf(0, 1))
        {
            return default;
        }

        double ratio = values.MeanX / values.MeanY;
        return Of(values.Count, ratio, values.ErrorOf(1, -ratio) / Math.Abs(values.MeanY));
    }

    /// <summary>The standard deviation over replicates of a regime's true value, net of the sampling error of the fresh patients.</summary>
    public static Maybe<MonteCarloFigure> ValueSd(PairedMoments differences)
    {
        double squaredMean = (differences.MeanX * differences.MeanX) - Math.Pow(differences.ErrorOf(1, 0), 2);
        double variance = Math.Max(0, differences.MeanY - squaredMean);
        double error = differences.ErrorOf(-2 * differences.MeanX, 1);

        // A central difference replaces the delta method, because the square root's derivative is infinite at zero.
        return Of(
            differences.Count,
            Math.Sqrt(variance),
            (Math.Sqrt(variance + error) - Math.Sqrt(Math.Max(0, variance - error))) / 2
        );
    }

    private static Maybe<MonteCarloFigure> Of(double replicates, double value, double error) =>
        replicates > 0 && double.IsFinite(value)
            ? new MonteCarloFigure(value + 0.0, replicates > 1 && double.IsFinite(error) ? error : Maybe.None<double>())
            : Maybe.None<MonteCarloFigure>();
}
