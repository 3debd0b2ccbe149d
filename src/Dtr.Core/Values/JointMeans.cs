using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>What one estimator says of several regimes: each mean, each difference, the omnibus test and the set of best.</summary>
/// <param name="sets">The regimes' means in each imputed data set, or in the only one.</param>
/// <param name="estimator">Picks the estimator.</param>
internal sealed class JointMeans(IReadOnlyList<RegimeMeans> sets, Func<RegimeMean, MeanEstimate> estimator)
{
    /// <summary>With fewer effective followers, a mean's error can be near 0 by chance, and the Wald statistic is then as large as one likes.</summary>
    private const int FewestForTest = 5;

    private readonly MeanEstimate[][] means = [.. sets.Select(set => set.Means.Select(estimator).ToArray())];

    private Sandwich Sandwich => sets[0].Sandwich;

    private Cohort Cohort => sets[0].Solution.Cohort;

    private FitOptions Options => sets[0].Solution.Induction.Options;

    private double FewestFollowers => sets.SelectMany(set => set.Means).Min(mean => mean.EffectiveSize);

    public Estimate Mean(int regime) => Pool(Array.ConvertAll(means, set => Sandwich.Bounded(set[regime])));

    public Estimate Difference(int first, int second) =>
        Pool(Array.ConvertAll(means, set => Sandwich.Tested(set[first].Minus(set[second]))));

    public JointInference Inference(IReadOnlyList<ComparedRegime> regimes)
    {
        double[][] values = Array.ConvertAll(means, set => Array.ConvertAll(set, mean => mean.Value));
        (double[] pooled, Matrix<double> covariance) =
            sets.Count == 1
                ? (values[0], Omnibus.Covariance(means[0]))
                : RubinsRules.Pool(values, Array.ConvertAll(means, Omnibus.Covariance));
        var bestSet = new BestSet(Options.Intervals.Level, Options.Seed) { DegreesOfFreedom = LeastDegreesOfFreedom() };
        bool[] isBest = bestSet.Members(pooled, covariance, Cohort.Model.Direction);
        Maybe<OmnibusTest> test = FewestFollowers < FewestForTest ? default : Omnibus.Test(means, Sandwich.DegreesOfFreedom);
        return new JointInference(test, [.. regimes.Where((_, place) => isBest[place])]);
    }

    private Estimate Pool(Estimate[] estimates) =>
        estimates.Length == 1
            ? estimates[0]
            : RubinsRules.Pool(
                estimates,
                RubinsRules.CompleteDegrees(Sandwich, Cohort, Cohort.Sample.Patients, 1),
                Options.Intervals.Level
            );

    /// <summary>
    /// The multivariate t takes one number, and the least of these errs toward a larger set: the clusters', each pooled difference's,
    /// and each regime's effective followers less one. With normal quantiles, a small trial's set misses the best too often.
    /// </summary>
    private double LeastDegreesOfFreedom()
    {
        IEnumerable<double> pooled =
            from second in Enumerable.Range(0, sets.Count == 1 ? 0 : means[0].Length)
            from first in Enumerable.Range(0, second)
            from pooling in Difference(first, second).Pooling.AsEnumerable()
            select pooling.DegreesOfFreedom;
        return pooled.Append(Sandwich.DegreesOfFreedom).Append(Math.Max(1, FewestFollowers - 1)).Min();
    }
}
