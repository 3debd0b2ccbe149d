using System.Globalization;

namespace Dtr.Core;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static class Numerals
{
    public static bool TryParse(ReadOnlySpan<char> text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double number) => (number + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>Rounded to significant digits for reading, but never in the whole part: 259.6, 0.001234, 1700000001.</summary>
    public static string Rounded(double number, int digits = 4)
    {
        double size = Math.Abs(number);
        if (size == 0 || !double.IsFinite(size))
        {
            return Exact(number);
        }

        if (size is < 1e-4 or >= 1e15)
        {
            return number.ToString("0." + new string('#', digits - 1) + "e+00", CultureInfo.InvariantCulture);
        }

        int decimals = Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)));
        string text = number.ToString("F" + Exact(decimals), CultureInfo.InvariantCulture);
        return decimals == 0 ? text : text.TrimEnd('0').TrimEnd('.');
    }

    /// <summary>The number with the fewest digits above <paramref name="low"/> and at most <paramref name="high"/>.</summary>
    public static double Roundest(double low, double high) =>
        Enumerable
            .Range(0, 15)
            .Select(decimals => ((low + high) / 2).ToString("E" + Exact(decimals), CultureInfo.InvariantCulture))
            .Select(text => TryParse(text, out double round) ? round : high)
            .FirstOrDefault(round => round > low && round <= high, high);

    /// <summary>A count with its noun: "1 patient", "1,200 patients".</summary>
    public static string Count(long count, string noun) =>
        count.ToString("N0", CultureInfo.InvariantCulture) + " " + noun + (count == 1 ? "" : "s");

    public static string Percent(double share) => (100 * share).ToString("0.#", CultureInfo.InvariantCulture) + "%";
}
