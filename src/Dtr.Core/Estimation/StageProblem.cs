using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>One stage's estimating equations, with all that they need but the coefficients.</summary>
/// <param name="Data">The stage.</param>
/// <param name="EstimatingFunction">The method's estimating function.</param>
/// <param name="PatientWeights">Each patient's sampling weight times their dropout or censoring weight.</param>
/// <param name="Response">V: the outcome at the last stage, and otherwise the next stage's pseudo-outcome.</param>
internal sealed record StageProblem(
    StageData Data,
    EstimatingFunction EstimatingFunction,
    double[] PatientWeights,
    double[] Response
)
{
    public double[] Weights { get; } = EstimatingFunction.Weight.Times(PatientWeights);

    /// <summary>The derivative of the response in the next stage's pseudo-outcome; null where they are the same.</summary>
    public double[]? ResponseDerivative { get; init; }

    public double[] Residuals(FittedModel fitted)
    {
        double[] residuals = Response.Minus(fitted.Mean(EstimatingFunction.Fitted));
        Vectors.Multiply(residuals, Data.Active);
        return residuals;
    }

    /// <summary>The estimating function at each patient.</summary>
    public Design Scores(FittedModel fitted, double[] residuals) =>
        fitted.PredictorDerivative(EstimatingFunction.Instruments).Scaled(Weights.Times(residuals));

    /// <summary>Minus the derivative of the equations with respect to the stage's own coefficients.</summary>
    public Matrix<double> Information(FittedModel fitted)
    {
        Matrix<double> information = fitted
            .PredictorDerivative(EstimatingFunction.Instruments)
            .Scaled(Weights)
            .Cross(fitted.MeanDerivative(EstimatingFunction.Fitted));
        return fitted.Model.IsLinear
            ? information
            : information
                - fitted.Model.Hessian(
                    EstimatingFunction.Instruments.Times(Weights.Times(Residuals(fitted))),
                    fitted.Coefficients
                );
    }
}
