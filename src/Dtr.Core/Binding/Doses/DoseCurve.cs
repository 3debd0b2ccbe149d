namespace Dtr.Core;

/// <summary>One patient's effect of dose a, which is a * Slope + a² * Curvature, signed so that more is better.</summary>
internal readonly record struct DoseCurve(double Slope, double Curvature, double Least, double Greatest)
{
    /// <summary>Whether the curve has a peak, within the range or beyond it. If not, its best dose is at an end.</summary>
    public bool HasPeak => Curvature < 0;

    /// <summary>How much better the greatest dose is than the least.</summary>
    public double GainOverRange => (Greatest - Least) * (Slope + (Curvature * (Least + Greatest)));

    /// <summary>The peak held within the range; or the better end, and the least dose if the ends are within <paramref name="tie"/>.</summary>
    public double Best(double tie) =>
        HasPeak ? Math.Clamp(-Slope / (2 * Curvature), Least, Greatest)
        : GainOverRange > tie ? Greatest
        : Least;
}

/// <summary>Each patient's dose at a stage, and the range open to them. All are 0 for a patient who faced no choice.</summary>
internal sealed record Dosing(double[] Received, double[] Least, double[] Greatest)
{
    /// <summary>Where the dose and its square stand in a treatment's coding, and their factors among a model's contrasts.</summary>
    public const int Linear = 1;

    /// <inheritdoc cref="Linear"/>
    public const int Quadratic = 2;

    /// <summary>A dose is coded as three arms are, but by its powers 0, 1 and 2 in place of indicators.</summary>
    public static double[][] Code(double[] doses, double[] active) => [active, doses, doses.Times(doses)];
}
