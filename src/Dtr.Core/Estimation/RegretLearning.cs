namespace Dtr.Core;

/// <summary>
/// Regret-based A-learning (Murphy 2003), for two options. The regret is μ = C (1{C > 0} - A), so μ - E[μ | history] = -(A - π) C.
/// Her iterative minimisation stops where, at every stage, Y plus the other stages' regrets has least squares on h + (A - π) C.
/// Her h is a constant; main may add covariates to it.
/// </summary>
internal sealed class RegretLearning : Estimator
{
    public override bool UsesEarlierRegrets => true;

    /// <summary>Σ Z (Y + other regrets - offset - Zξ) = 0, with Z = [H, (A - π) C].</summary>
    public override Equations Equations(StageData stage, double[][] chances)
    {
        Loading centred =
            stage.Arms == 2
                ? Centred(stage, chances)
                : throw ProblemException.Model(
                    $"{Method.Regret.Title()} takes two options, and there are {stage.Arms}. Use contrast-based A-learning."
                );
        return new Equations(stage.Active, Instruments: centred, Fitted: centred);
    }

    public override Equations Slopes(StageData stage, double[][] chances, int arm)
    {
        Loading slope = CentredSlope(stage, chances, arm);
        return new Equations(stage.Zeros, Instruments: slope, Fitted: slope);
    }
}
