using static Dtr.Core.ModelFeature;

namespace Dtr.Core;

/// <summary>Q-learning: equations (26) and (27) of Schulte et al. (2014).</summary>
internal sealed class QLearning : Estimator
{
    public override Method Method => Method.QLearning;

    public override string Key => "q";

    public override string Title => "Q-learning";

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
        ManyOptions,
        RestrictedMean,
        AcceleratedFailureTime,
        Dose,
        Selection,
        Variance,
        Nonlinear,
        WholeQFunction,
        LogitLink,
        FlexibleQ,
    ];

    public override IReadOnlyList<ModelFeature> Unused => [];

    public override bool UsesPropensity => false;

    public override string Assumptions(int stages) =>
        "The whole Q-function, main part and contrast, is right at every stage."
        + (stages > 1 ? " An earlier stage's true Q-function is seldom linear, even when the last one is." : "");

    /// <summary>Σ w D (V - offset - Dξ) = 0, with D = [H, 1{A = j} C], H the main terms, C the contrast's and w = 1 / variance.</summary>
    public override EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities)
    {
        Multipliers observed = stage.Treatment.At(stage.Treatment.Received);
        return new(stage.Precision, Instruments: observed, Fitted: observed);
    }

    public override EstimatingFunction? DerivativeInLogOdds(StageData stage, double[][] propensities, int arm) => null;

    /// <summary>The fitted Q-function at the chosen option. A patient who faced no choice keeps V.</summary>
    public override PseudoOutcome PseudoOutcome(Treatment treatment, double[][] chosen) =>
        new(Kept: Array.ConvertAll(treatment.Active, active => 1 - active), Added: treatment.At(chosen));

    /// <summary>Q-learning adjusts for confounders and earlier treatments only through the terms of its regressions.</summary>
    public override IEnumerable<Note> Check(
        Cohort cohort,
        Solution? solution,
        Func<BoundStage, string, bool> predictsTreatment
    ) =>
        StageFindings.Warn(
            TermChecks.LackingInQFunctions(cohort, predictsTreatment),
            "Q-learning needs in main the contrast's terms, what predicts treatment, and each earlier treatment times what its effect depends on. "
                + "Without them a rule can be reversed. A-learning (--method a) needs only a right propensity.",
            Doubt.Rule
        );
}
