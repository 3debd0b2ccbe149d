using System.Globalization;

namespace Dtr.IO;

/// <summary>Widens a float to the decimal that it stands for, so that 0.1 is the 0.1 that a model names and not 0.10000000149.</summary>
internal static class SinglePrecision
{
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    /// <summary>The number with the fewest decimals that is stored as this float. Whole numbers stay as they are.</summary>
    public static double Widen(float stored)
    {
        if (!float.IsFinite(stored))
        {
            return stored;
        }

        // Stata stores most numbers as floats, and this is several times faster than going through text.
        foreach (double scale in PowersOfTen)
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
