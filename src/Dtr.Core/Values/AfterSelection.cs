namespace Dtr.Core;

/// <summary>Takes the errors off the values that rest on terms which were selected on the same patients. Cross-fitted values select afresh.</summary>
internal static class AfterSelection
{
    public static RegimeValue Withhold(RegimeValue value, Solution solution) =>
        solution.Cohort.Selection is null
            ? value
            : value with
            {
                Ipw = value.Ipw.Select(estimate => Weighted(estimate, solution)),
                Weighted = value.Weighted.Select(estimate => Weighted(estimate, solution)),
                Aipw = value.Aipw.Select(Point),
                Gain = Point(value.Gain),
            };

    public static Comparison Withhold(Comparison comparison, Solution solution)
    {
        if (solution.Cohort.Selection is null)
        {
            return comparison;
        }

        Comparison differences = comparison with
        {
            IpwDifference = Weighted(comparison.IpwDifference, solution),
            WeightedDifference = comparison.WeightedDifference.Select(estimate => Weighted(estimate, solution)),
            AipwDifference = Point(comparison.AipwDifference),
        };

        // The mean under the care observed rests on no model.
        return comparison.Sequence.Count == 0
            ? differences
            : differences with
            {
                Ipw = Weighted(comparison.Ipw, solution),
                Weighted = comparison.Weighted.Select(estimate => Weighted(estimate, solution)),
                Aipw = Point(comparison.Aipw),
            };
    }

    /// <summary>A weighted mean uses only the regime and the propensities, so its error holds if neither was selected.</summary>
    private static Estimate Weighted(Estimate estimate, Solution solution) =>
        solution.Induction.Policy is not null && !solution.Cohort.Selection!.ChoosesPropensities ? estimate : Point(estimate);

    private static Estimate Point(Estimate estimate) => Wald.Point(estimate.Value);
}
