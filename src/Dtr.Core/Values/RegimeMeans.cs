namespace Dtr.Core;

/// <summary>One regime's means in one data set.</summary>
/// <param name="Weighted">The weighted mean.</param>
/// <param name="Aipw">The doubly robust one.</param>
/// <param name="EffectiveSize">Of its followers, once weighted.</param>
/// <param name="Clusters">How many clusters they are in; null without clusters.</param>
internal sealed record RegimeMean(MeanEstimate Weighted, MeanEstimate Aipw, double EffectiveSize, int? Clusters);

/// <summary>The means of several regimes in one data set, each with Q-functions that are fitted to follow it.</summary>
/// <param name="Means">One for each regime.</param>
/// <param name="Solution">The first regime's working models. All share its propensities.</param>
/// <param name="Sandwich">Its sandwich.</param>
internal sealed record RegimeMeans(RegimeMean[] Means, Solution Solution, Sandwich Sandwich)
{
    public static RegimeMeans Of(IEnumerable<IReadOnlyList<int[]>> regimes, Induction outcomeModels)
    {
        Solution first = (outcomeModels with { Policy = regimes.First() }).Solve();
        var sandwich = new Sandwich(first);
        var others = new FixedSequences(first, sandwich);
        RegimeMean[] means = [.. regimes.Skip(1).Select(others.Follow).Prepend((first, sandwich)).Select(Mean)];
        return new RegimeMeans(means, first, sandwich);
    }

    private static RegimeMean Mean((Solution Solution, Sandwich Sandwich) regime)
    {
        var terms = new Augmentation(regime.Solution);
        Followers followers = terms.Followers;
        SamplingDesign sampling = regime.Solution.Cohort.Sampling;
        int? clusters = sampling.Clusters is null ? null : sampling.Totals(followers.Weights).Count(weight => weight > 0);
        return new RegimeMean(
            followers.Normalised(regime.Sandwich),
            terms.Mean(regime.Sandwich),
            followers.EffectiveSize,
            clusters
        );
    }
}
