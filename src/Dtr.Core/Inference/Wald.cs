using MathNet.Numerics.Distributions;

namespace Dtr.Core;

/// <summary>Wald intervals and tests: from the t distribution, which with infinite degrees of freedom is the normal.</summary>
internal static class Wald
{
    /// <summary>An interval's half-width, in standard errors.</summary>
    public static double CriticalValue(double level, double degrees = double.PositiveInfinity) =>
        double.IsFinite(degrees) ? UpperQuantile((1 - level) / 2, degrees) : -Normal.InvCDF(0, 1, (1 - level) / 2);

    public static Estimate Point(double value) => new(value, default, default, default);

    /// <summary>An estimate with its interval, for a quantity such as a mean outcome that nobody would test against 0.</summary>
    public static Estimate Bounded(double value, double standardError, double level, double degrees = double.PositiveInfinity)
    {
        double halfWidth = CriticalValue(level, degrees) * standardError;
        return double.IsFinite(standardError)
            ? new(value, standardError, new Interval(value - halfWidth, value + halfWidth), default)
            : Point(value);
    }

    public static Estimate Tested(double value, double standardError, double level, double degrees = double.PositiveInfinity) =>
        standardError > 0 && double.IsFinite(standardError)
            ? Bounded(value, standardError, level, degrees) with
            {
                PValue = 2 * LowerTail(-Math.Abs(value) / standardError, degrees),
            }
            : Bounded(value, standardError, level, degrees);

    /// <summary>MathNet finds no quantile of t beyond 800. Out there the tail is a power law, to six digits.</summary>
    private static double UpperQuantile(double tail, double degrees)
    {
        const double Far = 799;
        double beyond = LowerTail(-Far, degrees);
        return tail < beyond ? Far * Math.Pow(beyond / tail, 1 / degrees) : -StudentT.InvCDF(0, 1, degrees, tail);
    }

    private static double LowerTail(double t, double degrees) =>
        double.IsFinite(degrees) ? StudentT.CDF(0, 1, degrees, t) : Evaluator.Pnorm(t);
}
