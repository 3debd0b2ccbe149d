using static Dtr.Core.ModelFeature;

namespace Dtr.Core;

/// <summary>
/// Dynamic weighted ordinary least squares (Wallace and Moodie 2015): equation (27) of Schulte et al. (2014) with balancing weights, and
/// with A-learning's pseudo-outcome, which they define beside equation (31).
/// </summary>
internal sealed class Dwols : Estimator
{
    public override Method Method => Method.Dwols;

    public override string Key => "dwols";

    public override string Title => "dWOLS";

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
    ];

    public override string Assumptions(int stages) =>
        "The contrast is right at every stage, and so is at least one of the main part and the propensity.";

    /// <summary>Σ w D (V - offset - Dξ) = 0, with w = |A - π| for two options and the overlap weight for more.</summary>
    public override EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities)
    {
        Multipliers observed = stage.Treatment.At(stage.Treatment.Received);
        double[][] overlap = OverlapWeights.OfArms(stage.Treatment, propensities);
        return new(OverlapWeights.Received(stage.Treatment, overlap), Instruments: observed, Fitted: observed);
    }

    public override EstimatingFunction DerivativeInLogOdds(StageData stage, double[][] propensities, int arm)
    {
        Treatment treatment = stage.Treatment;
        double[][] overlap = OverlapWeights.OfArms(treatment, propensities);
        return new(
            OverlapWeights.Received(treatment, overlap).Times(overlap[arm].Minus(treatment.Received[arm])),
            Zero(treatment),
            Zero(treatment)
        );
    }

    /// <summary>For a dose, w is one over its normal density, and D = [H, A C, A² K].</summary>
    public override EstimatingFunction EstimatingFunctionOfDose(StageData stage, DoseModel? propensity)
    {
        Multipliers observed = stage.Treatment.At(stage.Treatment.Received);
        double[] weights = propensity!.InverseDensities;
        return double.IsFinite(Vectors.Norm(weights))
            ? new(weights, Instruments: observed, Fitted: observed) { HasHeavyWeights = true }
            : throw ProblemException.Estimation(
                FailureCause.InvalidValue,
                "A dose is so far from the others that its normal density is 0, and its weight infinite. Correct it: "
                    + $"it is {Numerals.Exact(stage.Treatment.Dosing!.Received[Array.IndexOf(weights, weights.Max())])}."
            );
    }

    /// <summary>log w is r² / 2σ², with r = A - μ, but for a constant that cancels from the equations.</summary>
    public override (EstimatingFunction InMean, EstimatingFunction InVariance)? DerivativesInDoseModel(
        StageData stage,
        DoseModel propensity
    )
    {
        double[] weights = propensity.InverseDensities;
        double[] scaled = Array.ConvertAll(propensity.Residuals, residual => residual / propensity.Variance);
        return (Of(row => -scaled[row]), Of(row => -scaled[row] * scaled[row] / 2));

        EstimatingFunction Of(Func<int, double> ofLogWeight) =>
            new(Vectors.Of(stage.Size, row => weights[row] * ofLogWeight(row)), Zero(stage.Treatment), Zero(stage.Treatment));
    }

    public override Cohort Complete(Cohort cohort, ICollection<Note> notes) =>
        MainCompletion.WithContrastTerms(cohort, Title, notes);

    /// <summary>Double robustness needs main to span the contrast's terms, which adding them by name does not always ensure.</summary>
    public override IEnumerable<Note> Check(
        Cohort cohort,
        Solution? solution,
        Func<BoundStage, string, bool> predictsTreatment
    ) =>
        [
            .. StageFindings.Warn(
                TermChecks.UnspannedContrasts(solution?.Stages ?? []),
                "dWOLS is then biased unless main is right, whatever the propensity. Add the contrast's terms to main, or use --method a.",
                Doubt.Rule
            ),
            .. solution is null
                ? []
                : DoseModelChecks.OnModel(solution, needsNormal: true).Concat(DoseModelChecks.OnInverseDensities(solution)),
            .. StageFindings.Inform(
                TermChecks.LackingForFeasibility(cohort),
                "Where an option is restricted, dWOLS is doubly robust only with those; A-learning is without them."
            ),
        ];
}
