using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Solves all stages together, where shared terms or earlier regrets tie them. The equations are linear for fixed choices of
/// arm, so each Newton step is exact until a patient's best arm changes, and a few steps settle it.
/// </summary>
internal static class JointSolver
{
    private const int MostIterations = 100;
    private const int MostHalvings = 12;

    /// <summary>Converged when a step changes the fitted values by less than this fraction of the outcome's norm.</summary>
    private const double Converged = 1e-12;

    public static Solution Solve(Induction induction)
    {
        Cohort cohort = induction.Cohort;
        WorkingModel[] models = [.. cohort.Stages.Select(stage => new WorkingModel(stage, cohort.Reader))];
        int[] starts = Vectors.Starts(models.Select(model => model.Count));
        Solution current = At(new double[starts[^1]]);
        var sharing = new Sharing(current.Stages);
        double size = Math.Sqrt(cohort.Stages.Sum(stage => Vectors.Dot(cohort.Outcome.Times(cohort.Outcome), stage.Active)));
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Matrix<double> information = sharing.Pool(new StackedEquations(current).Information());
            double[] scales = information.DiagonalScales();
            var factors = new PivotedQr(information.Rescaled(scales));
            Basis.RequireFullRank(factors, sharing.Names, cohort.Stages.Sum(stage => stage.Active.Total()));

            double[] step = Step(current);
            double length = Vectors.Norm(step);
            double[] coefficients = [.. current.Stages.SelectMany(stage => stage.FittedModel.Coefficients)];
            Solution whole = At(coefficients.Plus(sharing.Spread(step.Times(scales))));
            if (length <= Converged * size || (SameChoices(current, whole) && Vectors.Norm(Step(whole)) >= length / 2))
            {
                return whole;
            }

            // The first step starts from zero contrasts, where all arms tie, so it is never halved.
            current =
                iteration == 0
                    ? whole
                    : Enumerable
                        .Range(0, MostHalvings)
                        .Select(halvings =>
                            halvings == 0
                                ? whole
                                : At(coefficients.Plus(sharing.Spread(step.Times(scales)), Math.ScaleB(1, -halvings)))
                        )
                        .FirstOrDefault(trial => Vectors.Norm(Step(trial)) < length, whole);

            double[] Step(Solution solution) =>
                factors.Solve(sharing.Pool(new StackedEquations(solution).Totals()).Times(scales));
        }

        throw ProblemException.Estimation(
            FailureCause.NoConvergence,
            $"The stages' joint equations did not converge in {MostIterations} steps. Use fewer contrast terms, or share fewer."
        );

        Solution At(double[] coefficients) =>
            induction.At([.. models.Select((model, stage) => model.At(coefficients[starts[stage]..starts[stage + 1]]))]);
    }

    /// <summary>With the same choices a step is exact, so what remains after it is rounding error.</summary>
    private static bool SameChoices(Solution a, Solution b) =>
        a
            .Stages.Zip(b.Stages)
            .All(pair => pair.First.Chosen.Zip(pair.Second.Chosen).All(arm => arm.First.AsSpan().SequenceEqual(arm.Second)));
}
