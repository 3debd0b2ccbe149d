using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>One stage's equations, with all that they need but the coefficients.</summary>
/// <param name="Data">The stage.</param>
/// <param name="EstimatingFunction">The method's equations.</param>
/// <param name="PatientWeights">What each patient counts for: 1, or a resample's count or a dropout weight.</param>
/// <param name="Response">V.</param>
internal sealed record StageProblem(
    StageData Data,
    EstimatingFunction EstimatingFunction,
    double[] PatientWeights,
    double[] Response
)
{
    public double[] Weights { get; } = EstimatingFunction.Weight.Times(PatientWeights);

    public double[] Residuals(FittedModel fitted)
    {
        double[] residuals = Response.Minus(fitted.Mean(EstimatingFunction.Fitted));
        Vectors.Multiply(residuals, Data.Active);
        return residuals;
    }

    /// <summary>Each patient's term of the equations.</summary>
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
                - fitted.Model.Curvature(
                    EstimatingFunction.Instruments.Times(Weights.Times(Residuals(fitted))),
                    fitted.Coefficients
                );
    }
}
