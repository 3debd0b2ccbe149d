namespace Dtr.Core;

/// <summary>Contrast-based A-learning (Schulte et al. 2014, section 5.2). It hands back V plus the regret.</summary>
internal sealed class ALearning : Estimator
{
    /// <summary>Σ [H, (1{A = j} - π_j) C] (V - offset - Dξ) = 0, with D = [H, 1{A = j} C].</summary>
    public override Equations Equations(StageData stage, double[][] chances) =>
        new(stage.Active, Instruments: Centred(stage, chances), Fitted: Observed(stage));

    public override Equations Slopes(StageData stage, double[][] chances, int arm) =>
        new(stage.Zeros, Instruments: CentredSlope(stage, chances, arm), Fitted: Flat(stage));
}
