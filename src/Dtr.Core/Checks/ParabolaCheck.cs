using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Tests a dose's parabola against third and fourth powers. They are powers of the part of the dose that the history does not predict,
/// made orthogonal to the lower ones, so that a wrong main does not pass for a wrong curve.
/// </summary>
internal static class ParabolaCheck
{
    private const double FalseAlarm = 1e-3;

    private const int HighestPower = 4;

    /// <summary>The standard deviations at which a dose is capped, so that a few far doses do not drown the test in their noise.</summary>
    private const double Cap = 3;

    public static IEnumerable<Note> Run(Solution solution) =>
        StageFindings.Warn(
            from stage in solution.Stages.Zip(solution.Nuisance.Propensities)
            where
                stage.First.Data.Treatment.Dosing is not null
                && PValue(stage.First, stage.Second?.Dose, solution.Cohort.Sampling) < FalseAlarm
            select (
                stage.First.Data.Stage,
                "The response to the dose is not a parabola (p < 0.001), so the fitted peak and the value may be false."
            ),
            "For a response that levels off, use the log of the dose. Otherwise group the doses into a few options, or look for a covariate that moves "
                + "the peak and add it to contrast.",
            Doubt.Rule
        );

    private static double PValue(StageSolution stage, DoseModel? propensity, SamplingDesign sampling)
    {
        double[] weights = stage.Problem.PatientWeights.Times(stage.Data.Active);
        DoseModel? doses = propensity
            ?? Results
                .Catch(() => new DoseModel(stage.Data with { Propensity = stage.Data.Main }, weights, stage.Data.Active.Total()))
                .Match<DoseModel?>(model => model, _ => null);
        if (doses is null || HigherPowers(doses, weights) is not { } higher)
        {
            return 1;
        }

        double[] residuals = stage.Problem.Residuals(stage.FittedModel);
        Design scores = sampling.Totals(higher.Scaled(residuals.Times(weights)));
        double[] totals = scores.Totals();

        // Skewed scores often understate their own variance, so the test must hold with residuals of the typical size too.
        double typical = Math.Sqrt(Vectors.Dot(residuals, residuals.Times(weights)) / weights.Total());
        Design expected = higher.Scaled(Array.ConvertAll(weights, weight => weight * typical));
        return Math.Max(PValue(totals, scores.Cross(scores)), PValue(totals, expected.Cross(expected)));
    }

    private static double PValue(double[] totals, Matrix<double> variance) =>
        variance.TrySolve(totals) is { } solved ? 1 - ChiSquared.CDF(totals.Length, Math.Max(0, Vectors.Dot(solved, totals))) : 1;

    /// <summary>Null if the doses are too few to have any.</summary>
    private static Design? HigherPowers(DoseModel doses, double[] weights)
    {
        const double Negligible = 1e-8;
        double[] standard = Array.ConvertAll(doses.Residuals, residual => residual / Math.Sqrt(doses.Variance));
        List<double[]> columns = [];
        for (int power = 0; power <= HighestPower; power++)
        {
            double[] column = Vectors.Of(standard.Length, row =>
                Math.Pow(power <= Dosing.Quadratic ? standard[row] : Math.Clamp(standard[row], -Cap, Cap), power)
            );
            foreach (double[] lower in columns)
            {
                column = column.Plus(
                    lower,
                    -Vectors.Dot(column, lower.Times(weights)) / Vectors.Dot(lower, lower.Times(weights))
                );
            }

            if (Vectors.Dot(column, column.Times(weights)) <= Negligible * weights.Total())
            {
                break;
            }

            columns.Add(column);
        }

        return columns.Count > Dosing.Quadratic + 1 ? Design.Of(standard.Length, columns.Skip(Dosing.Quadratic + 1)) : null;
    }
}
