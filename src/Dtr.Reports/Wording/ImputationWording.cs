using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of results that are pooled over imputed data sets. Each member gives nothing for other results.</summary>
internal static class ImputationWording
{
    public static IEnumerable<string> Heading(Sample sample) =>
        sample
            .Imputations.Select(sets =>
                $"Pooled over {Numerals.Count(sets, "imputation")} by Rubin's rules; counts are means over them"
            )
            .AsEnumerable();

    /// <summary>Explains the two columns that a table of pooled estimates adds.</summary>
    public static IEnumerable<string> Key(Sample sample) =>
        If(sample, "df: Barnard and Rubin's degrees of freedom, for t intervals. FMI: fraction of missing information.");

    public static IEnumerable<string> Plots(Sample sample) =>
        If(
            sample,
            "The tables, contrast curves and comparisons are pooled. The patient flow, the other plots of patients and the summary of "
                + "the columns show the first imputation."
        );

    public static IEnumerable<string> Disagreement(IReadOnlyList<Fit> fits, int stage) =>
        Disagreement(fits.SelectMany(fit => Share(fit.Stages[stage].Disagreement, FitWording.Of(fits, fit))));

    public static IEnumerable<string> Disagreement(Evaluation evaluation) =>
        Disagreement(evaluation.Stages.SelectMany((stage, place) => Share(stage.Disagreement, $" at stage {place + 1}")));

    public static IEnumerable<(string, string)> Assumption(Sample sample) =>
        If(
                sample,
                "Values were missing at random, and the imputation model is right. It must hold the outcome, the treatments and their "
                    + "interactions with the contrasts' terms, as imputing each arm apart does. Otherwise the contrasts are biased, "
                    + "usually toward one option for everyone."
            )
            .Select(text => ("Imputation", text));

    private static IEnumerable<string> If(Sample sample, string text) => sample.Imputations.HasValue ? [text] : [];

    private static IEnumerable<string> Share(Maybe<double> share, string whose) =>
        share.Select(value => Digits.Percent(value) + whose).AsEnumerable();

    private static IEnumerable<string> Disagreement(IEnumerable<string> shares) =>
        string.Join(", ", shares) is { Length: > 0 } listed
            ? [$"Patients whose recommendation differs between imputations: {listed}"]
            : [];
}
