using MathNet.Numerics.LinearAlgebra;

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

    /// <summary>For each patient, whether the curvature of their dose-response curve cannot be told from 0.</summary>
    public static Func<int, bool> MayBeStraight(
        Treatment treatment,
        FittedModel fitted,
        Matrix<double> covariance,
        double level
    ) =>
        MayBeZero(
            new Multipliers(
                treatment.Zeros,
                [
                    [],
                    treatment.Zeros,
                    treatment.Active,
                ]
            ),
            fitted,
            covariance,
            level
        );

    private static void Mark(double[] undecided, Solution solution, Sandwich sandwich, int index)
    {
        (StageData data, FittedModel fitted) = (solution.Stages[index].Data, solution.Stages[index].FittedModel);
        Func<int, bool> isTied = data.Treatment.Dosing is null
            ? TiedOptions(data.Treatment, fitted, sandwich.OfStage(index))
            : TiedEnds(data.Treatment, fitted, sandwich.OfStage(index));
        foreach (int row in data.Rows.Where(isTied))
        {
            undecided[row] = 1;
        }
    }

    private static Func<int, bool> TiedOptions(Treatment treatment, FittedModel fitted, Matrix<double> covariance)
    {
        int[] best = treatment.Best(fitted.Contrasts);
        int[] next = treatment.Best(fitted.Contrasts, except: best);
        return MayBeZero(treatment.Effect(treatment.Code(best), treatment.Code(next)), fitted, covariance);
    }

    /// <summary>The best dose moves smoothly while the curve has a peak. Otherwise it jumps between the ends, where they tie.</summary>
    private static Func<int, bool> TiedEnds(Treatment treatment, FittedModel fitted, Matrix<double> covariance)
    {
        (Dosing dosing, double[] active) = (treatment.Dosing!, treatment.Active);
        Multipliers acrossRange = treatment.Effect(Dosing.Code(dosing.Greatest, active), Dosing.Code(dosing.Least, active));
        Func<int, bool> endsMayTie = MayBeZero(acrossRange, fitted, covariance);
        Func<int, bool> mayBeStraight = MayBeStraight(treatment, fitted, covariance, TestLevel);
        return row => endsMayTie(row) && (mayBeStraight(row) || !treatment.Curve(fitted.Contrasts, row).HasPeak);
    }

    private static Func<int, bool> MayBeZero(
        Multipliers effect,
        FittedModel fitted,
        Matrix<double> covariance,
        double level = TestLevel
    )
    {
        (int first, int count) = (fitted.Model.MainCount, fitted.Model.Count - fitted.Model.MainCount);
        Design derivative = fitted.PredictorDerivative(effect).Slice(first, count);
        double[] variances = derivative.RowForms(covariance.Block(first, count, first, count), derivative);
        double[] effects = fitted.Predictor(effect);
        double critical = Math.Pow(Wald.CriticalValue(level), 2);
        return row => effects[row] * effects[row] <= critical * variances[row];
    }
}
