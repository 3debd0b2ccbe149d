namespace Dtr.Core;

/// <summary>A cohort's fitted models for censoring. All are null without a survival outcome.</summary>
/// <param name="Overall">That of the means: the restricted mean's one model, or the first stage's.</param>
/// <param name="Stages">That of each stage's equations.</param>
internal sealed record CensoringModels(CensoringFit? Overall, IReadOnlyList<CensoringFit?> Stages)
{
    public static CensoringModels Fit(Cohort cohort, double[] sampling)
    {
        if (!cohort.Model.Source.IsAcceleratedFailureTime)
        {
            CensoringFit? only = cohort.FollowUp is { } followUp
                ? ProblemException.At("survival, censoring", () => new HazardCensoring(followUp, sampling))
                : null;
            return new CensoringModels(only, [.. cohort.Stages.Select(_ => only)]);
        }

        CensoringFit[] stages =
        [
            .. cohort.Stages.Select(stage =>
                ProblemException.At($"{stage.Stage.Title}, censoring", () =>
                    new LogisticCensoring(stage.Time!, cohort.Uncensored, sampling)
                )
            ),
        ];
        return new CensoringModels(stages.FirstOrDefault(), stages);
    }
}
