namespace Dtr.Core;

/// <summary>The patients whose treatments agree with a regime, and their inverse probability weights. No regression of the outcome enters.</summary>
internal sealed class Followers
{
    private readonly Nuisance nuisance;

    /// <param name="nuisance">The dropout weights, and a propensity for every stage.</param>
    /// <param name="given">For each stage, the treatment that the regime gives each patient, coded. It may come from any rule.</param>
    public Followers(Nuisance nuisance, IEnumerable<double[][]> given)
    {
        this.nuisance = nuisance;
        Ratios =
        [
            .. given.Select(
                (own, stage) => Ratio(nuisance.Cohort.Stages[stage].Treatment, own, nuisance.Propensities[stage]!.Probabilities)
            ),
        ];
        Cumulative = [nuisance.Cohort.Complete];
        Array.ForEach(Ratios, ratio => Cumulative.Add(Cumulative[^1].Times(ratio)));
    }

    /// <summary>For each stage, 1{A = d} / π; and 1 for a patient who faced no choice.</summary>
    public double[][] Ratios { get; }

    /// <summary>Element k is the product of the ratios of the stages before k.</summary>
    public List<double[]> Cumulative { get; }

    /// <summary>W: the product of all the stages' ratios.</summary>
    public double[] Weights => Cumulative[^1];

    /// <summary>The followers whose outcome is known.</summary>
    public int Count => Weights.Times(nuisance.Cohort.Uncensored).Count(weight => weight != 0);

    /// <summary>How many equally weighted followers would be as informative. Sampling and dropout weights count.</summary>
    public double EffectiveSize => Weights.Times(nuisance.Weights).EffectiveSize();

    /// <summary>Σ W Y / Σ W, the Hájek estimator, and its influence function with the propensities held fixed.</summary>
    public static (double Mean, double[] Deviations) Normalise(double[] weights, Nuisance nuisance)
    {
        double[] outcome = nuisance.Cohort.Outcome;
        double total = Vectors.Dot(weights, nuisance.Weights);
        double mean = Vectors.Dot(weights.Times(outcome), nuisance.Weights) / total;
        double scale = nuisance.Weights.Total() / total;
        return (mean, Vectors.Of(outcome.Length, row => weights[row] * (outcome[row] - mean) * scale));
    }

    public MeanEstimate Ipw(Sandwich sandwich)
    {
        double[] terms = nuisance.Cohort.Outcome.Times(Weights);
        return sandwich.Mean(terms, DerivativesInPropensities(sandwich, _ => terms), Weights);
    }

    public MeanEstimate Normalised(Sandwich sandwich)
    {
        (double mean, double[] deviations) = Normalise(Weights, nuisance);
        return sandwich.Mean(deviations, DerivativesInPropensities(sandwich, _ => deviations), Weights) with { Value = mean };
    }

    /// <summary>A term t / π has the derivative -(t / π) ∂log π in the propensity's coefficients, and ∂log π is that model's score.</summary>
    /// <param name="sandwich">Gives the positions of those coefficients.</param>
    /// <param name="terms">For a stage, the terms that are divided by its propensity.</param>
    public IEnumerable<(int, Design)> DerivativesInPropensities(Sandwich sandwich, Func<int, double[]> terms) =>
        from stage in Enumerable.Range(0, Ratios.Length)
        let propensity = nuisance.Propensities[stage]!.Logistic
        where propensity is not null
        select (
            sandwich.PropensityStart(stage),
            propensity.UnweightedScores.Scaled(Array.ConvertAll(terms(stage), term => -term))
        );

    private static double[] Ratio(Treatment treatment, double[][] given, double[][] propensities)
    {
        double[] ratio = Array.ConvertAll(treatment.Active, active => 1 - active);
        for (int arm = 0; arm < propensities.Length; arm++)
        {
            for (int row = 0; row < ratio.Length; row++)
            {
                ratio[row] += given[arm][row] * treatment.Received[arm][row] == 0 ? 0 : 1 / propensities[arm][row];
            }
        }

        return ratio;
    }
}
