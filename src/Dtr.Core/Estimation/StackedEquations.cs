using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>The stages' estimating equations as one system in all their coefficients, stage 1 first.</summary>
internal sealed class StackedEquations(Solution solution)
{
    private readonly int[] starts = Vectors.Starts(solution.Stages.Select(stage => stage.FittedModel.Model.Count));

    public int Count => starts[^1];

    private IReadOnlyList<StageSolution> Stages => solution.Stages;

    public int Start(int stage) => starts[stage];

    public double[] Totals() =>
        [
            .. Stages.SelectMany(stage =>
                stage.Problem.Scores(stage.FittedModel, stage.Problem.Residuals(stage.FittedModel)).Totals()
            ),
        ];

    /// <summary>Minus the Jacobian in the coefficients. The best arm is piecewise constant in them, so it is held fixed.</summary>
    public Matrix<double> Information()
    {
        Matrix<double> information = Matrices.Zero(Count, Count);
        for (int stage = 0; stage < Stages.Count; stage++)
        {
            solution.Induction.Cancellation.ThrowIfCancellationRequested();
            (StageProblem problem, FittedModel fitted) = (Stages[stage].Problem, Stages[stage].FittedModel);
            information.AddBlock(starts[stage], starts[stage], problem.Information(fitted));
            Design weighted = fitted
                .PredictorDerivative(problem.EstimatingFunction.Instruments)
                .Scaled(Through(stage, problem.Weights));
            IEnumerable<(int Stage, Design Derivative)> earlier = Enumerable
                .Range(0, solution.Induction.Estimator.UsesEarlierRegrets ? stage : 0)
                .Select(other => (other, Stages[other].FittedModel.MeanDerivative(Stages[other].PseudoOutcome.Added)));
            foreach ((int other, Design derivative) in PseudoOutcomeDerivatives(stage + 1).Concat(earlier))
            {
                information.AddBlock(starts[stage], starts[other], weighted.Cross(derivative), -1);
            }
        }

        return information;
    }

    /// <summary>The derivative of stage <paramref name="from"/>'s pseudo-outcome in its own and each later stage's coefficients.</summary>
    public IEnumerable<(int Stage, Design Derivative)> PseudoOutcomeDerivatives(int from)
    {
        double[] carried = Vectors.Filled(solution.Cohort.Size, 1);
        for (int stage = from; stage < Stages.Count && carried.AsSpan().ContainsAnyExcept(0); stage++)
        {
            yield return (stage, Stages[stage].FittedModel.MeanDerivative(Stages[stage].PseudoOutcome.Added).Scaled(carried));
            carried = Through(stage, carried.Times(Stages[stage].PseudoOutcome.Kept));
        }
    }

    /// <summary>The chain rule from a stage's response to the next stage's pseudo-outcome.</summary>
    private double[] Through(int stage, double[] factors) => Stages[stage].Problem.ResponseDerivative?.Times(factors) ?? factors;
}
