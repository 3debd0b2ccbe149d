namespace Dtr.Core;

/// <summary>What a rule is searched on. Every array has an element for each patient, and those of weight 0 are never read.</summary>
/// <param name="Features">What the rule may depend on. No intercept is needed.</param>
/// <param name="Scores">For each option, each patient's score before weighting. Larger is better; that of an infeasible option is never read.</param>
/// <param name="Weights">What each patient's scores count for.</param>
/// <param name="Feasible">For each option, who may have it; null if all may have any.</param>
internal sealed record ScoredPatients(
    IReadOnlyList<SearchFeature> Features,
    double[][] Scores,
    double[] Weights,
    bool[][]? Feasible = null
)
{
    public int Options => Scores.Length;

    public bool IsFeasible(int option, int patient) => Feasible is null || Feasible[option][patient];

    public IEnumerable<int> OptionsOf(int patient) => Enumerable.Range(0, Options).Where(option => IsFeasible(option, patient));

    public int FirstFeasible(IReadOnlyList<int> ranking, int patient)
    {
        int place = 0;
        while (!IsFeasible(ranking[place], patient))
        {
            place++;
        }

        return ranking[place];
    }

    /// <summary>How far a feasible option's score is below the patient's best, before weighting. A gap that rounding could make is none.</summary>
    public double Regret(int option, int patient)
    {
        const double RoundingShare = 1e-13;
        double best = double.NegativeInfinity;
        for (int other = 0; other < Options; other++)
        {
            best = IsFeasible(other, patient) ? Math.Max(best, Scores[other][patient]) : best;
        }

        double regret = best - Scores[option][patient];
        return regret > RoundingShare * Math.Abs(best) ? regret : 0;
    }

    /// <summary>The patients of positive weight, once their numbers have been checked.</summary>
    public int[] Included()
    {
        int[] included = [.. Enumerable.Range(0, Weights.Length).Where(patient => Weights[patient] > 0)];
        if (included.Length == 0)
        {
            throw ProblemException.Estimation(FailureCause.InvalidValue, "There are no patients to search for a rule on.");
        }

        Array.ForEach(included, RequireScores);
        foreach (SearchFeature feature in Features)
        {
            if (!Array.TrueForAll(included, feature.IsKnown))
            {
                throw ProblemException.Data($"The term {feature.Name} is missing or infinite for some patients.");
            }
        }

        return included;
    }

    private void RequireScores(int patient)
    {
        bool hasOption = false;
        for (int option = 0; option < Options; option++)
        {
            hasOption |= IsFeasible(option, patient);
            if (IsFeasible(option, patient) && !double.IsFinite(Scores[option][patient] * Weights[patient]))
            {
                throw ProblemException.Estimation(
                    FailureCause.InvalidValue,
                    "A patient's score is not a finite number. Look for a propensity of 0 or an extreme outcome."
                );
            }
        }

        if (!hasOption)
        {
            throw ProblemException.Data("A patient has no feasible option.");
        }
    }
}

/// <summary>A covariate that a rule may depend on.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Values">A number for each patient, or an unordered factor's level, counted from 0.</param>
/// <param name="Levels">How many levels a factor has; 0 for a number.</param>
internal sealed record SearchFeature(string Name, double[] Values, int Levels = 0)
{
    public bool IsFactor => Levels > 0;

    public bool IsKnown(int patient) =>
        IsFactor ? Values[patient] >= 0 && Values[patient] < Levels : double.IsFinite(Values[patient]);
}
