namespace Dtr.Core;

/// <summary>Pools the values and comparisons of imputed data sets. One that some set lacks is left out, and that set's notes say why.</summary>
/// <param name="completeDegrees">The degrees of freedom of a mean with no value missing.</param>
/// <param name="level">The confidence level.</param>
internal sealed class PooledValues(double completeDegrees, double level)
{
    public RegimeValue Value(IReadOnlyList<RegimeValue> sets) =>
        new(Pool(sets, set => set.Plugin), Pool(sets, set => set.Observed), Pool(sets, set => set.Gain))
        {
            HasPropensities = sets.All(set => set.HasPropensities),
            Ipw = PoolIfInAll(sets, set => set.Ipw),
            Weighted = PoolIfInAll(sets, set => set.Weighted),
            Aipw = PoolIfInAll(sets, set => set.Aipw),
            CrossFittedIpw = PoolIfInAll(sets, set => set.CrossFittedIpw),
            CrossFittedWeighted = PoolIfInAll(sets, set => set.CrossFittedWeighted),
            CrossFittedAipw = PoolIfInAll(sets, set => set.CrossFittedAipw),
        };

    public ValueList<Comparison> Comparisons(IReadOnlyList<ValueList<Comparison>> sets) =>
        [
            .. sets.SelectMany(set => set)
                .GroupBy(comparison => comparison.Sequence)
                .Where(alike => alike.Count() == sets.Count)
                .Select(alike => Comparison([.. alike])),
        ];

    private Comparison Comparison(IReadOnlyList<Comparison> sets) =>
        new(
            sets[0].Sequence,
            Pool(sets, set => set.Ipw),
            Pool(sets, set => set.Aipw),
            Pool(sets, set => set.IpwDifference),
            Pool(sets, set => set.AipwDifference)
        )
        {
            Weighted = PoolIfInAll(sets, set => set.Weighted),
            WeightedDifference = PoolIfInAll(sets, set => set.WeightedDifference),
        };

    private Estimate Pool<T>(IReadOnlyList<T> sets, Func<T, Estimate> estimate) =>
        RubinsRules.Pool([.. sets.Select(estimate)], completeDegrees, level);

    private Maybe<Estimate> PoolIfInAll<T>(IReadOnlyList<T> sets, Func<T, Maybe<Estimate>> estimate) =>
        sets.All(set => estimate(set).HasValue) ? Pool(sets, set => estimate(set).Value) : Maybe.None<Estimate>();
}
