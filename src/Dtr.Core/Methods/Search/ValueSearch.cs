using static Dtr.Core.ModelFeature;

namespace Dtr.Core;

/// <summary>
/// A method that takes the best of a class of simple rules by an estimate of their value, as <see cref="RobustScores"/> sets out.
/// Its Q-function is Q-learning's, and serves only to make the scores doubly robust.
/// </summary>
internal abstract class ValueSearch : Estimator
{
    private readonly QLearning regression = new();

    public override IReadOnlyList<ModelFeature> Features { get; } =
    [
        Offset,
        Eligibility,
        Feasibility,
        DropoutWeights,
        SamplingWeights,
        Clusters,
        FlexiblePropensity,
        ManyOptions,
        RestrictedMean,
        Variance,
        LogitLink,
        FlexibleQ,
        FlexibleMain,
    ];

    public override IReadOnlyList<ModelFeature> Unused => [];

    /// <summary>The class of rules, to follow "the best".</summary>
    protected abstract string Class { get; }

    public override string Assumptions(int stages) =>
        $"At every stage the propensity is right, or else the whole Q-function is. The rule aims at the best {Class}, "
        + "which may fall short of the best rule of all."
        + (stages > 1 ? " Each stage's rule is the best given the later ones, and the stages are not searched together." : "");

    public override EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities) =>
        regression.EstimatingFunction(stage, propensities);

    public override EstimatingFunction? DerivativeInLogOdds(StageData stage, double[][] propensities, int arm) => null;

    public override PseudoOutcome PseudoOutcome(Treatment treatment, double[][] chosen) =>
        regression.PseudoOutcome(treatment, chosen);

    public override IEnumerable<Note> Check(
        Cohort cohort,
        Solution? solution,
        Func<BoundStage, string, bool> predictsTreatment
    ) => [.. OnBareContrasts(cohort), .. OnRareGroups(cohort, solution)];

    /// <summary>A model that was written for a flexible Q-function may have all its covariates in main, where no searched rule sees them.</summary>
    private static IEnumerable<Note> OnBareContrasts(Cohort cohort)
    {
        List<BoundStage> bare = [.. cohort.Stages.Select(data => data.Stage).Where(stage => stage.Contrast.Variables.Count == 0)];
        return StageFindings.Warn(
            from stage in bare
            where bare.Count == cohort.Stages.Count || stage.Source.Flexible.HasFlag(FlexibleParts.QFunction)
            select (stage, "contrast has no covariate, so the rule is the same for everyone."),
            "List in contrast all that a searched rule may depend on.",
            Doubt.Rule
        );
    }

    /// <summary>An option's scores are mostly the working model's where few patients received it.</summary>
    private static IEnumerable<Note> OnRareGroups(Cohort cohort, Solution? solution)
    {
        IEnumerable<(BoundStage, string)> findings =
            from stage in cohort.Stages
            let groups = Subgroups.Of(cohort, stage, solution?.Nuisance.Weights ?? cohort.Uncensored)
            let rare = groups.Where(each => each.Patients is > 0 and < Subgroups.Few).MinBy(each => each.Patients)
            where rare is not null
            select (stage.Stage, $"The evidence is thin, since {rare}.");
        return StageFindings.Warn(findings, "Merge a rare option or level with another, or use fewer terms.", Doubt.Evidence);
    }
}
