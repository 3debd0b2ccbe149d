using System.Globalization;

namespace Dtr.IO;

/// <summary>Widens a float to the decimal that it stands for, so that 0.1 is the 0.1 that a model names and not 0.10000000149.</summary>
internal static class SinglePrecision
{
    private const int MostDecimals = 14;

    /// <summary>The number with the fewest decimals that is stored as this float. Whole numbers stay as they are.</summary>
    public static double Widen(float stored)
    {
        if (!float.IsFinite(stored))
        {
            return stored;
        }

        // Stata stores most numbers as floats, and this is several times faster than going through text.
        foreach (double scale in NumberText.PowersOfTen.AsSpan(0, MostDecimals + 1))
        {
            double rounded = Math.Round(stored * scale) / scale;
            if ((float)rounded == stored)
            {
                return rounded;
            }
        }

        return double.Parse(stored.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
