using static Dtr.Core.ModelFeature;

namespace Dtr.Core;

/// <summary>Contrast-based A-learning, or g-estimation: equations (30) and (31) of Schulte et al. (2014).</summary>
internal sealed class ALearning : Estimator
{
    public override Method Method => Method.ALearning;

    public override string Key => "a";

    public override string Title => "A-learning";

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
        Nonlinear,
        FlexibleMain,
    ];

    public override string Assumptions(int stages) =>
        "The contrast is right at every stage, and so is at least one of the main part and the propensity.";

    /// <summary>Σ [H, (1{A = j} - π_j) C] (V - offset - Dξ) = 0, with H the main terms, C the contrast's and D = [H, 1{A = j} C].</summary>
    public override EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities) =>
        new(
            stage.Active,
            Instruments: Centred(stage.Treatment, propensities),
            Fitted: stage.Treatment.At(stage.Treatment.Received)
        );

    public override EstimatingFunction DerivativeInLogOdds(StageData stage, double[][] propensities, int arm) =>
        new(
            stage.Treatment.Zeros,
            Instruments: CentredDerivative(stage.Treatment, propensities, arm),
            Fitted: Zero(stage.Treatment)
        );

    /// <summary>A dose's instruments are [H, (A - μ) C, (A² - μ² - σ²) K], with K the curvature's terms.</summary>
    public override (EstimatingFunction InMean, EstimatingFunction InVariance)? DerivativesInDoseModel(
        StageData stage,
        DoseModel propensity
    )
    {
        double[] zeros = stage.Treatment.Zeros;
        double[] minusOne = zeros.Minus(stage.Active);
        return (Of(linear: minusOne, quadratic: zeros.Plus(propensity.Mean, -2)), Of(linear: zeros, quadratic: minusOne));

        EstimatingFunction Of(double[] linear, double[] quadratic) =>
            new(
                zeros,
                Instruments: new Multipliers(
                    zeros,
                    [
                        [],
                        linear,
                        quadratic,
                    ]
                ),
                Fitted: Zero(stage.Treatment)
            );
    }

    public override IEnumerable<Note> Check(
        Cohort cohort,
        Solution? solution,
        Func<BoundStage, string, bool> predictsTreatment
    ) => solution is null ? [] : DoseModelChecks.OnModel(solution, needsNormal: false);
}
