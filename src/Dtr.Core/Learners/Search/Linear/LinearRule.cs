namespace Dtr.Core;

/// <summary>Gives each patient the feasible option with the greatest index. The first option's index is 0, and ties go to the earlier.</summary>
/// <param name="Coefficients">
/// For each option after the first, its intercept and then a coefficient for each feature, on the feature's own scale.
/// They are not effects on the outcome: any positive multiple of them all is the same rule.
/// </param>
/// <param name="Penalty">The ridge penalty, which has no unit. It is infinite if the rule uses no feature.</param>
internal sealed record LinearRule(ValueList<ValueList<double>> Coefficients, double Penalty)
{
    public int OptionOf(ScoredPatients patients, int patient) =>
        Enumerable
            .Range(0, patients.Options)
            .Where(option => patients.IsFeasible(option, patient))
            .MaxBy(option => option == 0 ? 0 : Index(Coefficients[option - 1], patients.Features, patient));

    private static double Index(ValueList<double> coefficients, IReadOnlyList<SearchFeature> features, int patient) =>
        coefficients[0] + features.Select((feature, j) => coefficients[j + 1] * feature.Values[patient]).Sum();
}

/// <summary>How a linear rule is searched for.</summary>
/// <param name="Folds">Each patient's fold, counted from 0, for choosing the penalty.</param>
internal sealed record LinearSearchOptions(int[] Folds)
{
    /// <summary>A positive penalty to use in place of the cross-validated one.</summary>
    public double? Penalty { get; init; }

    /// <summary>How many times the rule is refitted around its boundary. The first half of them narrow the focus. With none it is the convex fit alone.</summary>
    public int Refits { get; init; } = 6;

    public int Threads { get; init; } = 1;

    public CancellationToken Cancellation { get; init; }
}
