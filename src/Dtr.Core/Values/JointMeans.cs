namespace Dtr.Core;

/// <summary>What one estimator says of several regimes: each mean, each difference, the omnibus test and the set of best.</summary>
/// <param name="sets">The regimes' means in each imputed data set, or in the only one.</param>
/// <param name="estimator">Picks the estimator.</param>
internal sealed class JointMeans(IReadOnlyList<RegimeMeans> sets, Func<RegimeMean, MeanEstimate> estimator)
{
    private readonly MeanEstimate[][] means = [.. sets.Select(set => set.Means.Select(estimator).ToArray())];

    private Sandwich Sandwich => sets[0].Sandwich;

    private FitOptions Options => sets[0].Solution.Induction.Options;

    public Estimate Mean(int regime) => Sandwich.Bounded(means[0][regime]);

    public Estimate Difference(int first, int second) => Sandwich.Tested(means[0][first].Minus(means[0][second]));

    public JointInference Inference(IReadOnlyList<ComparedRegime> regimes)
    {
        var bestSet = new BestSet(Options.Intervals.Level, Options.Seed) { DegreesOfFreedom = Sandwich.DegreesOfFreedom };
        bool[] isBest = bestSet.Members(
            Array.ConvertAll(means[0], mean => mean.Value),
            Omnibus.Covariance(means[0]),
            sets[0].Solution.Cohort.Model.Direction
        );
        return new JointInference(Omnibus.Test(means, Sandwich.DegreesOfFreedom), [.. regimes.Where((_, place) => isBest[place])]);
    }
}
