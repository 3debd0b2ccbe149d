namespace Dtr.Core;

/// <summary>
/// For each patient, the linear combination Main * h + Σ Arms[j] * C_j of the main part h and the contrasts C_j. The Q-function at
/// the treatment received, a regret, and a method's instruments are all of this form. The reference has no contrast, so
/// Arms[0] is never read.
/// </summary>
internal sealed record Multipliers(double[] Main, double[][] Arms)
{
    public static Multipliers Of(double[] main, int arms, Func<int, double[]> arm) =>
        new(
            main,
            [
                [],
                .. Enumerable.Range(1, arms - 1).Select(arm),
            ]
        );

    public Multipliers Times(double[] factors) => Of(Main.Times(factors), Arms.Length, arm => Arms[arm].Times(factors));

    public Multipliers Plus(Multipliers other) => Of(Main.Plus(other.Main), Arms.Length, arm => Arms[arm].Plus(other.Arms[arm]));
}
