using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of selected terms, in the terminal and on the page.</summary>
internal static class SelectionWording
{
    /// <summary>For each fit, a sentence and the table that it introduces: the terms kept at a stage, and then the split sample.</summary>
    public static IEnumerable<(string Title, Grid Table)> Tables(IReadOnlyList<Fit> fits, int stage)
    {
        foreach (Fit fit in fits)
        {
            StageFit own = fit.Stages[stage];
            if (own.Selection is { HasValue: true, Value: var selection })
            {
                yield return (
                    $"Lasso{FitWording.Of(fits, fit)}: {Penalty(selection, fit.Model.Stages[stage])}. {Stability(selection)}",
                    SelectionTables.Terms(selection, fit.Codebook)
                );
            }

            if (own.SplitSampleContrast.Count > 0)
            {
                yield return (
                    $"Split sample{FitWording.Of(fits, fit)}: terms selected on a random half of the {(fit.Sample.Clusters.HasValue ? "clusters" : "patients")}, "
                        + "and estimated on the other half. These intervals allow for the selection, but are for that half's terms, not for the rule.",
                    SelectionTables.SplitSample(fit, own)
                );
            }
        }
    }

    /// <summary>Why a stage's coefficients have no intervals, if selection is the reason.</summary>
    public static IEnumerable<string> Withheld(Fit fit, int stage) =>
        fit.Stages[stage].Selection.HasValue
            ?
            [
                "The kept terms are refitted without the penalty. They have no errors or intervals, which would ignore the selection.",
            ]
        : fit.Stages.Skip(stage).Any(later => later.Selection.HasValue)
            ? ["Main and contrast have no errors or intervals, which would ignore the selection at a later stage."]
        : [];

    /// <summary>Why some values have no intervals.</summary>
    public static IEnumerable<string> OnValues(Model model, RegimeValue value) =>
        ModelRules.Selects(model)
            ?
            [
                "A value that rests on terms selected on the same patients has no interval."
                    + (value.CrossFittedAipw.HasValue ? " A cross-fitted one does, since each fold selects afresh." : ""),
            ]
            : [];

    public static IEnumerable<(string, string)> Assumption(Model model) =>
        ModelRules.Selects(model)
            ?
            [
                (
                    "Selection",
                    "Few of the candidate terms matter, and every confounder among them plainly predicts the treatment or the outcome. "
                        + "Of correlated terms the lasso may keep any one, and a term that it leaves out may still have an effect."
                ),
            ]
            : [];

    /// <summary>A stage's keys as the analyst gave them; empty without selection.</summary>
    public static string AsGiven(Stage stage) =>
        stage.Select == Selector.None
            ? ""
            : "lasso" + stage.Penalty.Select(penalty => $", penalty {Numerals.Exact(penalty)}").Or("");

    private static string Penalty(TermSelection selection, Stage stage)
    {
        if (stage.Penalty.HasValue)
        {
            return $"penalty {Numerals.Exact(stage.Penalty.Value)}, as given";
        }

        string[] penalties =
        [
            .. selection.ContrastPenalty.AsEnumerable().Select(penalty => $"{Numerals.Rounded(penalty, 3)} for the contrast"),
            .. selection.MainPenalty.AsEnumerable().Select(penalty => $"{Numerals.Rounded(penalty, 3)} for main"),
        ];
        return $"cross-validated penalty {Listing.Of(penalties)}".TrimEnd();
    }

    private static string Stability(TermSelection selection) =>
        $"The selection was repeated in {Numerals.Count(selection.Resamples, "resample")}"
        + (selection.Failed > 0 ? $", of which {Digits.Whole(selection.Failed)} failed" : "")
        + "; a share near 50% could go either way.";
}
