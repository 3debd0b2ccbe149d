using static Dtr.Core.ModelFeature;

namespace Dtr.Core;

/// <summary>
/// Regret-based A-learning (Murphy 2003), which Schulte et al. (2014) set apart from equation (30) in section 5.2. With two options the regret
/// is μ = C (1{C > 0} - A), so μ - E[μ | history] = -(A - π) C. At the fixed point of Murphy's iteration, every stage regresses Y plus the
/// other stages' regrets on h + (A - π) C by least squares. Her h is a constant; main may add covariates to it.
/// </summary>
internal sealed class RegretLearning : Estimator
{
    public override Method Method => Method.Regret;

    public override string Key => "regret";

    public override string Title => "Regret-based A-learning";

    public override string ShortTitle => "Regret-based";

    public override IReadOnlyList<ModelFeature> Features { get; } =
    [
        Offset,
        Eligibility,
        Feasibility,
        DropoutWeights,
        SamplingWeights,
        Clusters,
        Imputations,
        FlexiblePropensity,
        Shared,
        RestrictedMean,
    ];

    public override bool UsesEarlierRegrets => true;

    public override string Assumptions(int stages) =>
        "The contrast, and so the regret, is right at every stage, and so is the propensity.";

    /// <summary>Σ Z (Y + other regrets - offset - Zξ) = 0, with Z = [H, (A - π) C].</summary>
    public override EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities)
    {
        Multipliers centred = Centred(stage.Treatment, propensities);
        return new(stage.Active, Instruments: centred, Fitted: centred);
    }

    public override EstimatingFunction DerivativeInLogOdds(StageData stage, double[][] propensities, int arm)
    {
        Multipliers derivative = CentredDerivative(stage.Treatment, propensities, arm);
        return new(stage.Treatment.Zeros, Instruments: derivative, Fitted: derivative);
    }
}
