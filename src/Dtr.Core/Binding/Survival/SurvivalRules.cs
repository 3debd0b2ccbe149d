using static Dtr.Core.ModelRules;

namespace Dtr.Core;

/// <summary>Refuses a survival outcome whose keys do not make one of its two forms, or do not combine with the rest of the model.</summary>
internal static class SurvivalRules
{
    private const string Forms =
        "For the restricted mean, give survival a time and a horizon. For the accelerated failure time form, give it only the event, and each stage a time.";

    public static void Check(Model model)
    {
        if (model.Survival.HasValue)
        {
            ProblemException.At("survival", () => Check(model, model.Survival.Value));
        }

        ForEachStage(model, stage => Check(model, stage));
    }

    private static void Check(Model model, Survival survival)
    {
        Require(string.IsNullOrWhiteSpace(model.Outcome), "It takes the place of outcome. Remove one of them.");
        Require(
            model.Missing != MissingData.Ipw,
            "It does not combine with missing = \"ipw\". Give a patient who left the study the time at which they left, as censored."
        );
        Require(survival.Time.HasValue || !survival.Horizon.HasValue, $"It has a horizon but no time. {Forms}");
        Require(survival.Horizon.HasValue || !survival.Time.HasValue, $"It has a time but no horizon. {Forms}");
        Require(survival.Horizon.Or(1) is > 0 and < double.PositiveInfinity, "The horizon must be a positive number.");
        Require(survival.Censoring.HasValue || !survival.CoxToHorizon, "cox_to_horizon needs a censoring formula.");
        Require(
            survival.IsRestrictedMean || !survival.Censoring.HasValue,
            "Its censoring is the restricted mean's Cox model. In the accelerated failure time form, each stage has its own censoring."
        );
    }

    private static void Check(Model model, Stage stage)
    {
        Require(!model.Survival.HasValue || stage.Link == Link.Identity, "A logit link does not combine with survival.");
        if (!model.IsAcceleratedFailureTime)
        {
            Require(
                !stage.Time.HasValue && !stage.Censoring.HasValue,
                $"A stage's time and censoring belong to one form of survival. {Forms}"
            );
            return;
        }

        Require(stage.Time.HasValue, $"It has no time. {Forms}");
        Require(
            stage is { Shared.Count: 0, Flexible: FlexibleParts.None },
            "shared and flexible do not combine with the accelerated failure time form. Use the restricted mean."
        );
    }
}
