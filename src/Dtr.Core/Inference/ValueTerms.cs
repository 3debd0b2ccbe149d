namespace Dtr.Core;

/// <summary>Each patient's term in the IPW and AIPW values of a solution's regime, which is taken as fixed, and their derivatives.</summary>
internal sealed class ValueTerms
{
    private readonly Solution solution;

    // Element k is the product of 1{A = d} / π over the stages before k; the last is over all of them.
    private readonly List<double[]> followed;

    // For each stage, U of the next stage less Q at the regime's choice.
    private readonly double[][] surprises;

    public ValueTerms(Solution solution)
    {
        this.solution = solution;
        double[][] ratios =
        [
            .. solution.Stages.Select((stage, index) => Ratio(stage, solution.Nuisance.Propensities[index]!.Chances)),
        ];
        followed = [solution.Cohort.Complete];
        Array.ForEach(ratios, ratio => followed.Add(followed[^1].Times(ratio)));
        Ipw = solution.Cohort.Outcome.Times(followed[^1]);

        Aipw = solution.Cohort.Outcome;
        surprises = new double[ratios.Length][];
        for (int index = ratios.Length - 1; index >= 0; index--)
        {
            StageSolution stage = solution.Stages[index];
            double[] q = stage.Surface.Mean(AtChoice(stage));
            q = stage.EarlierRegrets is { } regrets ? q.Minus(regrets.Times(stage.Data.Active)) : q;
            surprises[index] = Aipw.Minus(q);
            Aipw = q.Plus(ratios[index].Times(surprises[index]));
        }
    }

    public double[] Ipw { get; }

    public double[] Aipw { get; }

    /// <summary>How many patients received the regime's choice at every stage.</summary>
    public int Followers => followed[^1].Count(weight => weight != 0);

    /// <summary>For each patient, the product over the stages of 1{A = d} / π.</summary>
    public double[] Following => followed[^1];

    /// <summary>Kish's effective size: how many equally weighted followers would be as informative. Dropout weights count.</summary>
    public double EffectiveFollowers
    {
        get
        {
            double[] weights = Following.Times(solution.Nuisance.Weights);
            return Math.Pow(weights.Total() / Vectors.Norm(weights), 2);
        }
    }

    /// <summary>Σ W Y / Σ W, and each patient's term in its linear approximation.</summary>
    public static (double Mean, double[] Deviations) Normalise(double[] following, double[] outcome, double[] patientWeights)
    {
        double total = Vectors.Dot(following, patientWeights);
        double mean = Vectors.Dot(following.Times(outcome), patientWeights) / total;
        double scale = patientWeights.Total() / total;
        return (mean, Vectors.Of(outcome.Length, row => following[row] * (outcome[row] - mean) * scale));
    }

    public InfluencedMean WeightedMean(Sandwich sandwich)
    {
        (double mean, double[] deviations) = Normalise(Following, solution.Cohort.Outcome, solution.Nuisance.Weights);
        return sandwich.Mean(deviations, PropensitySlopes(sandwich, _ => deviations)) with { Value = mean };
    }

    public InfluencedMean IpwMean(Sandwich sandwich) => sandwich.Mean(Ipw, PropensitySlopes(sandwich, _ => Ipw));

    public InfluencedMean AipwMean(Sandwich sandwich) =>
        sandwich.Mean(
            Aipw,
            PropensitySlopes(sandwich, stage => followed[stage + 1].Times(surprises[stage]))
                .Concat(
                    solution.Stages.Select(
                        (stage, index) =>
                            (
                                sandwich.Stacked.Start(index),
                                stage.Surface.Slope(AtChoice(stage)).Scaled(followed[index].Minus(followed[index + 1]))
                            )
                    )
                )
        );

    /// <summary>The fitted response with the treatment received swapped for the regime's.</summary>
    private static Loading AtChoice(StageSolution stage) =>
        stage.Problem.Equations.Fitted.Plus(stage.Data.Difference(stage.Chosen, stage.Data.Received));

    /// <summary>1{A = d} / π, and 1 for a patient who faced no choice.</summary>
    private static double[] Ratio(StageSolution stage, double[][] chances)
    {
        double[] ratio = Vectors.Of(stage.Data.Size, row => 1 - stage.Data.Active[row]);
        for (int arm = 0; arm < chances.Length; arm++)
        {
            for (int row = 0; row < ratio.Length; row++)
            {
                ratio[row] += stage.Chosen[arm][row] * stage.Data.Received[arm][row] == 0 ? 0 : 1 / chances[arm][row];
            }
        }

        return ratio;
    }

    /// <summary>A term that is divided by a chance falls by itself times the gradient of that chance's log.</summary>
    private IEnumerable<(int, Design)> PropensitySlopes(Sandwich sandwich, Func<int, double[]> divided) =>
        from stage in Enumerable.Range(0, solution.Stages.Count)
        let propensity = solution.Nuisance.Propensities[stage]!.Logistic
        where propensity is not null
        select (sandwich.PropensityStart(stage), propensity.Gradient.Scaled(Array.ConvertAll(divided(stage), term => -term)));
}
