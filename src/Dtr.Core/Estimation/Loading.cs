namespace Dtr.Core;

/// <summary>
/// For each patient, a combination of a stage's parts: Main * h + the sum over arms of Arms[j] * contrast_j. The Q-function at
/// the treatment received, a regret, and a method's instruments are all of this form.
/// </summary>
internal sealed record Loading(double[] Main, double[][] Arms)
{
    /// <summary>The contrasts of <paramref name="arms"/> less those of <paramref name="others"/>, with no main part.</summary>
    public static Loading Difference(double[][] arms, double[][] others) => new(new double[arms[0].Length], [.. arms.Zip(others, Vectors.Minus)]);

    public Loading Times(double[] factors) => new(Main.Times(factors), [.. Arms.Select(arm => arm.Times(factors))]);

    public Loading Plus(Loading other) => new(Main.Plus(other.Main), [.. Arms.Zip(other.Arms, (a, b) => a.Plus(b))]);
}
