using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of a rule that was searched for.</summary>
internal static class SearchWording
{
    public const string NoAdvantage =
        "A rule that was searched for names an option, and has no estimate of a patient's advantage.";

    public static bool IsSearched(this Fit fit) => fit.Options.Method.Searches();

    /// <summary>Why some values have no intervals.</summary>
    public static IEnumerable<string> OnValues(IReadOnlyList<Fit> fits) =>
        fits.Any(IsSearched)
            ? ["A searched rule's optimistic values and comparisons have no intervals, which would ignore the search."]
            : [];

    /// <summary>How a stage's rule was found; nothing for a rule that a regression gave.</summary>
    public static IEnumerable<string> Remarks(IReadOnlyList<Fit> fits, int stage) =>
        from fit in fits
        from search in fit.Stages[stage].Search.AsEnumerable()
        select $"Search{FitWording.Of(fits, fit)}: {Describe(search, fit.Options)}";

    public static string Describe(RuleSearch search, FitOptions options)
    {
        string scores = $"on doubly robust scores{(search.HasCrossFittedScores ? " from other folds" : "")}";
        if (search.Penalty.HasValue)
        {
            return double.IsFinite(search.Penalty.Value)
                ? $"linear rules {scores}, with a cross-validated penalty of {Numerals.Rounded(search.Penalty.Value, 2)}. "
                    + "The rule's coefficients are not effects, and have no intervals."
                : $"linear rules {scores}. Cross-validation chose a rule that uses no covariate.";
        }

        string leaves =
            options.PolicyTree.MinLeaf > 1 ? $" with {Digits.Whole(options.PolicyTree.MinLeaf)} or more patients in a leaf" : "";
        return $"{(search.Shortcuts.Count == 0 ? "exact" : "approximate")}, among trees up to depth {Digits.Whole(options.PolicyTree.Depth)}{leaves}, "
            + $"{scores}. The rule has no intervals.";
    }
}
