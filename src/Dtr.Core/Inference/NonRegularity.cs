namespace Dtr.Core;

/// <summary>
/// A pseudo-outcome is not differentiable where a later contrast is 0. If many patients have such a contrast, the earlier estimates are
/// not normal even in large samples.
/// </summary>
internal static class NonRegularity
{
    /// <summary>Above this share, Wald intervals at the earlier stages get a warning.</summary>
    public const double Doubtful = 0.1;

    /// <summary>The confidence level of the pretest that a contrast is 0, as in Chakraborty, Laber and Zhao (2013).</summary>
    private const double TestLevel = 0.999;

    /// <summary>
    /// For each stage, the share of patients whose best two options do not differ significantly at some later stage.
    /// It is 0 at the last, and null where a later stage has no standard errors.
    /// </summary>
    public static double?[] Shares(Solution solution, Sandwich sandwich)
    {
        double?[] shares = new double?[solution.Stages.Count];
        double[] weights = solution.Nuisance.Weights;
        double[] undecided = new double[weights.Length];
        for (int stage = shares.Length - 1; stage >= 0; stage--)
        {
            shares[stage] = Vectors.Dot(undecided, weights) / weights.Total();
            if (stage == 0 || !sandwich.Covers(stage))
            {
                break;
            }

            Mark(undecided, solution, sandwich, stage);
        }

        return shares;
    }

    private static void Mark(double[] undecided, Solution solution, Sandwich sandwich, int index)
    {
        (StageData data, FittedModel fitted) = (solution.Stages[index].Data, solution.Stages[index].FittedModel);
        Treatment treatment = data.Treatment;
        int[] best = treatment.Best(fitted.Contrasts);
        Multipliers lead = treatment.Effect(treatment.Code(best), treatment.Code(treatment.Best(fitted.Contrasts, except: best)));
        (int first, int count) = (fitted.Model.MainCount, fitted.Model.Count - fitted.Model.MainCount);
        Design leadDerivative = fitted.PredictorDerivative(lead).Slice(first, count);
        double[] variances = leadDerivative.RowForms(sandwich.OfStage(index).Block(first, count, first, count), leadDerivative);
        double[] leads = fitted.Predictor(lead);
        double critical = Math.Pow(Wald.CriticalValue(TestLevel), 2);
        foreach (int row in data.Rows.Where(row => leads[row] * leads[row] <= critical * variances[row]))
        {
            undecided[row] = 1;
        }
    }
}
