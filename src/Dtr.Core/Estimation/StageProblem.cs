using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>One stage's equations, with all that they need but the coefficients.</summary>
/// <param name="Data">The stage.</param>
/// <param name="Equations">The method's equations.</param>
/// <param name="PatientWeights">What each patient counts for: 1, or a resample's count or a dropout weight.</param>
/// <param name="Response">V.</param>
internal sealed record StageProblem(StageData Data, Equations Equations, double[] PatientWeights, double[] Response)
{
    public double[] Weights { get; } = Equations.Weight.Times(PatientWeights);

    public double[] Residuals(Surface surface)
    {
        double[] residuals = Response.Minus(surface.Mean(Equations.Fitted));
        Vectors.Multiply(residuals, Data.Active);
        return residuals;
    }

    /// <summary>Each patient's term of the equations.</summary>
    public Design Scores(Surface surface, double[] residuals) =>
        surface.Gradient(Equations.Instruments).Scaled(Weights.Times(residuals));

    /// <summary>Minus the derivative of the equations with respect to the stage's own coefficients.</summary>
    public Matrix<double> Information(Surface surface)
    {
        Matrix<double> information = surface
            .Gradient(Equations.Instruments)
            .Scaled(Weights)
            .Cross(surface.Slope(Equations.Fitted));
        return surface.Model.IsLinear
            ? information
            : information
                - surface.Model.Curvature(Equations.Instruments.Times(Weights.Times(Residuals(surface))), surface.Coefficients);
    }
}
