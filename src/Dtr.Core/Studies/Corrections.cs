namespace Dtr.Core;

/// <summary>
/// The estimators that the first release computed otherwise. A study that uses one names it in its shards' software field, so that
/// no version of Dtr merges them with older shards.
/// </summary>
internal static class Corrections
{
    /// <summary>The first version that gave these replicates. Shards name it, and not their own, so that a study survives an upgrade.</summary>
    public const string SameReplicatesSince = "Dtr 0.1.0";

    private const string CompletedMain = "dWOLS with the contrast's terms in main";
    private const string GroupedDropout = "dropout models for the ineligible and the not yet treated";

    /// <summary>The corrections that change a cell's results.</summary>
    public static IEnumerable<string> Of(ScenarioCell cell, ValueList<Method> methods)
    {
        if (methods.Any(method => !ReferenceEquals(method.Estimator().Complete(cell.Pilot, []), cell.Pilot)))
        {
            yield return CompletedMain;
        }

        // A replicate may have a dropout where the pilot had none, so this asks whether the generator can produce one.
        bool MayLackTreatment(BoundStage stage) =>
            ValueSteps.Sources(cell.Steps, [stage.Treatment.Name]) is var sources
            && cell.Steps.Any(step => step.MayBeMissing && sources.Contains(step.Variable.Name));
        if (
            cell.Model.Stages.Any(stage =>
                (stage.Eligible is not null && stage.DropoutHistory.Any())
                || (stage.DropoutAfterTreatment.Any() && MayLackTreatment(stage))
            )
        )
        {
            yield return GroupedDropout;
        }
    }

    public static bool CompletesMain(string software) => software.Contains(CompletedMain, StringComparison.Ordinal);

    public static IEnumerable<Note> OnStale(IEnumerable<string> corrections, string software) =>
        corrections
            .Where(correction => !software.Contains(correction, StringComparison.Ordinal))
            .Select(correction =>
                Note.Warning(
                    $"These replicates were run by an estimator that has since been corrected ({correction}). Run the study again.",
                    Doubt.Data
                )
            );
}
