using System.Globalization;
using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Prints a number to the digits that its uncertainty supports, at any scale.</summary>
internal static class Digits
{
    private const int MostDecimals = 6;
    private const int MostDigits = 12;

    /// <summary>A whole number may show this many digits more than are known, before it is put in scientific notation.</summary>
    private const int MostIdleDigits = 2;

    /// <summary>Past this, a standard error is the rounding noise of an exact fit and says nothing of how many digits matter.</summary>
    private const double ExactFit = 1e-11;

    /// <summary>The square root of rounding error: what is left of a Monte Carlo error when two methods give the same estimates.</summary>
    private const double McseNoise = 1e-8;

    public static string Whole(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A share with one decimal, which reads as none or all only when it is.</summary>
    public static string Percent(double share) =>
        share switch
        {
            > 0 and < 0.0005 => "<0.1%",
            < 1 and >= 0.9995 => ">99.9%",

            // This format rounds a half upwards, as the shares quoted in warnings do.
            _ => (100 * share).ToString("0.0", CultureInfo.InvariantCulture) + "%",
        };

    /// <summary>"412 (41.2%)".</summary>
    public static string CountOf(long count, long total) =>
        total == 0 ? Whole(count) : $"{Whole(count)} ({Percent((double)count / total)})";

    public static string PValue(double p) => p < 0.001 ? "<0.001" : Fixed(p, 3);

    /// <summary>A confidence level as it was typed: "95%", "99.95%".</summary>
    public static string Level(double level) => Numerals.Rounded(100 * level, 8) + "%";

    /// <summary>Prints <paramref name="value"/> down to the place where <paramref name="error"/> has that many significant digits.</summary>
    public static string Beside(double value, double error, int errorDigits)
    {
        if (!double.IsFinite(value))
        {
            return "undefined";
        }

        if (!double.IsFinite(error) || error <= ExactFit * Math.Abs(value))
        {
            return Numerals.Rounded(value, 5);
        }

        int decimals = errorDigits - 1 - Exponent(Math.Abs(error), errorDigits);
        double size = Math.Max(Math.Abs(value), error);
        if (decimals >= -MostIdleDigits && size < 1e12 && (decimals <= MostDecimals || size >= 1e-3))
        {
            return Fixed(value, Math.Clamp(decimals, 0, MostDigits));
        }

        return value == 0
            ? "0"
            : Scientific(value, Math.Clamp(Exponent(Math.Abs(value), MostDigits) + decimals + 1, 1, MostDigits));
    }

    public static string Value(Estimate estimate, int errorDigits = 3) => Beside(estimate.Value, Spread(estimate), errorDigits);

    public static string Error(Estimate estimate, int errorDigits = 3) =>
        estimate.StandardError.Select(error => Beside(error, error, errorDigits)).Or("");

    public static string Range(Estimate estimate, int errorDigits = 3)
    {
        string End(double end) => Beside(end, Spread(estimate), errorDigits);
        return estimate.Interval.Select(ends => $"({End(ends.Lower)}, {End(ends.Upper)})").Or("");
    }

    /// <summary>A simulated figure and its Monte Carlo standard error in parentheses; both empty when it is absent.</summary>
    public static string[] WithMcse(Maybe<MonteCarloFigure> figure)
    {
        if (!figure.HasValue)
        {
            return ["", ""];
        }

        (double value, Maybe<double> mcse) = figure.Value;
        string shown =
            mcse.Or(0) is > 0 and double noise && noise < McseNoise * Math.Abs(value)
                ? Numerals.Rounded(value, MostDigits)
                : Beside(value, mcse.Or(0), 2);
        return [shown, mcse.Select(error => $"({Beside(error, error, 2)})").Or("")];
    }

    /// <summary>As <see cref="WithMcse"/>, for a share shown in per cent.</summary>
    public static string[] PercentWithMcse(Maybe<MonteCarloFigure> share) =>
        WithMcse(share.Select(figure => new MonteCarloFigure(100 * figure.Value, figure.Mcse.Select(error => 100 * error))));

    /// <summary>The leading digits that all of a narrow range far from 0 has in common, which tell none of its values apart.</summary>
    public static int Common(double least, double greatest) =>
        greatest > least ? (int)Math.Clamp(Math.Log10(Math.Max(-least, greatest) / (greatest - least)), 0, MostDigits - 1) : 0;

    public static string Fixed(double value, int decimals)
    {
        string text = value.ToString("F" + Numerals.Exact(decimals), CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    public static double Spread(Estimate estimate) =>
        estimate.StandardError.Or(estimate.Interval.Select(ends => (ends.Upper - ends.Lower) / 4).Or(0));

    /// <summary>The power of ten of the first digit, once the number is rounded to that many digits.</summary>
    public static int Exponent(double size, int digits) =>
        (int)Math.Floor(Math.Log10(size / (1 - (0.5 * Math.Pow(10, -digits)))));

    private static string Scientific(double value, int digits) =>
        value.ToString("0." + new string('0', digits - 1) + "e+00", CultureInfo.InvariantCulture);
}
