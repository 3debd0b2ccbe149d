namespace Dtr.Core;

/// <summary>
/// Takes the errors off the values that rest on terms which were selected, or a rule which was searched for, on the same patients.
/// Cross-fitted values choose afresh.
/// </summary>
/// <param name="solution">The regime and its working models.</param>
/// <param name="isOnOrigin">Whether a given regime was fitted to these patients.</param>
internal sealed class AfterSelection(Solution solution, bool isOnOrigin)
{
    /// <summary>Whether the folds would all judge a rule that had seen them, so that no value could be called cross-fitted.</summary>
    public bool ForbidsCrossFitting => Selects && isOnOrigin;

    private bool Selects => solution.Cohort.Selection is not null;

    private bool Applies => Selects || solution.Stages.Any(stage => stage.Rule is not null);

    public RegimeValue Withhold(RegimeValue value) =>
        Applies
            ? new RegimeValue(Point(value.Plugin), value.Observed, Point(value.Gain))
            {
                HasPropensities = value.HasPropensities,
                Ipw = value.Ipw.Select(Weighted),
                Weighted = value.Weighted.Select(Weighted),
                Aipw = value.Aipw.Select(Point),
            }
            : value;

    public Comparison Withhold(Comparison comparison)
    {
        if (!Applies)
        {
            return comparison;
        }

        Comparison differences = comparison with
        {
            IpwDifference = Weighted(comparison.IpwDifference),
            WeightedDifference = comparison.WeightedDifference.Select(Weighted),
            AipwDifference = Point(comparison.AipwDifference),
        };

        // The mean under the care observed rests on no model, and a fixed sequence's on no search.
        return comparison.Sequence.Count == 0 || !Selects
            ? differences
            : differences with
            {
                Ipw = Weighted(comparison.Ipw),
                Weighted = comparison.Weighted.Select(Weighted),
                Aipw = Point(comparison.Aipw),
            };
    }

    private static Estimate Point(Estimate estimate) => Wald.Point(estimate.Value);

    /// <summary>A weighted mean uses only the regime and the propensities, so its error holds if neither was chosen on these patients.</summary>
    private Estimate Weighted(Estimate estimate) =>
        solution.Induction.Policy is not null && !isOnOrigin && solution.Cohort.Selection is { ChoosesPropensities: false }
            ? estimate
            : Point(estimate);
}
