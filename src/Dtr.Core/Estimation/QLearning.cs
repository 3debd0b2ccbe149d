namespace Dtr.Core;

/// <summary>Q-learning (Schulte et al. 2014, section 5.1).</summary>
internal sealed class QLearning : Estimator
{
    /// <summary>Σ w D (V - offset - Dξ) = 0, with D = [H, 1{A = j} C] and w = 1 / variance.</summary>
    public override Equations Equations(StageData stage, double[][] chances)
    {
        Loading observed = Observed(stage);
        return new Equations(stage.Precision, Instruments: observed, Fitted: observed);
    }

    public override Equations? Slopes(StageData stage, double[][] chances, int arm) => null;

    /// <summary>The fitted Q at the chosen option replaces V.</summary>
    public override HandBack HandBack(StageData stage, double[][] chosen) =>
        new(Kept: Vectors.Of(stage.Size, row => 1 - stage.Active[row]), Added: new Loading(stage.Active, chosen));
}
