using static Dtr.Core.ModelRules;

namespace Dtr.Core;

/// <summary>Refuses the keys that do not combine with a dose.</summary>
internal static class DoseRules
{
    public static void Check(Stage stage)
    {
        if (!stage.Dose.HasValue)
        {
            Require(!stage.Curvature.HasValue, "curvature is for a dose. Add dose = [least, greatest], or remove it.");
            return;
        }

        Require(stage.Options.Count == 0, "dose takes the place of options. Remove one of them.");
        Require(
            stage.Feasible.Count == 0,
            "feasible is for options. To restrict a dose, write the ends of its range as expressions."
        );
        Require(
            stage is { Start.Count: 0, Link: Link.Identity, Flexible: FlexibleParts.None, Shared.Count: 0 },
            "A dose does not combine with start, link, flexible or shared."
        );
        Require(
            stage.Propensity.AsEnumerable().All(propensity => propensity is EstimatedPropensity),
            "A dose's propensity is a formula for its mean, such as \"~ weight\", and not a probability. If doses were randomised, write \"~ 1\"."
        );
    }
}
