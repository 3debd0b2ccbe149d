using Dtr.Core;

namespace Dtr.Reports;

/// <summary>One way to estimate a regime's value, as a row of a table or a plot.</summary>
internal sealed record ValueEstimator(string Name, Func<RegimeValue, Maybe<Estimate>> Select)
{
    public static ValueEstimator[] All { get; } =
    [
        new("Cross-fitted AIPW", value => value.CrossFittedAipw),
        new("Cross-fitted weighted", value => value.CrossFittedWeighted),
        new("Plug-in", value => value.Plugin) { IsOptimistic = true },
        new("Weighted", value => value.Weighted) { IsOptimistic = true },
        new("AIPW", value => value.Aipw) { IsOptimistic = true },
        new("Care observed", value => value.Observed),
    ];

    /// <summary>Whether it judges a fitted regime on the patients that it was fitted to.</summary>
    public bool IsOptimistic { get; private init; }

    public static IEnumerable<Estimate> Estimates(RegimeValue value) =>
        All.SelectMany(estimator => estimator.Select(value).AsEnumerable());

    public Estimate? Of(RegimeValue value) => Select(value).AsEnumerable().FirstOrDefault();
}
