using MathNet.Numerics.Distributions;

namespace Dtr.Core;

/// <summary>Normal-theory intervals and tests.</summary>
internal static class Wald
{
    /// <summary>How many standard errors an interval reaches to each side.</summary>
    public static double CriticalValue(double level) => -Normal.InvCDF(0, 1, (1 - level) / 2);

    public static Estimate Point(double value) => new(value, default, default, default);

    /// <summary>An estimate with its interval, for a quantity such as a mean outcome that nobody would test against 0.</summary>
    public static Estimate Bounded(double value, double standardError, double level)
    {
        double halfWidth = CriticalValue(level) * standardError;
        return double.IsFinite(standardError)
            ? new(value, standardError, new Interval(value - halfWidth, value + halfWidth), default)
            : Point(value);
    }

    public static Estimate Tested(double value, double standardError, double level) =>
        standardError > 0 && double.IsFinite(standardError)
            ? Bounded(value, standardError, level) with
            {
                PValue = 2 * Evaluator.Pnorm(-Math.Abs(value) / standardError),
            }
            : Bounded(value, standardError, level);
}
