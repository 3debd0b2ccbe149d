using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>The regression within a model for censoring.</summary>
/// <param name="Names">Its terms.</param>
/// <param name="ToTerms">Turns its coefficients into those of the terms.</param>
/// <param name="Coefficients">The estimates.</param>
/// <param name="Scores">Each patient's weighted score.</param>
/// <param name="Bread">The inverse of the information.</param>
/// <param name="LogWeightDerivatives">The derivative of the log of each patient's censoring weight in the coefficients.</param>
internal sealed record CensoringRegression(
    IReadOnlyList<string> Names,
    Matrix<double> ToTerms,
    double[] Coefficients,
    Design Scores,
    Matrix<double> Bread,
    Design LogWeightDerivatives
)
{
    public double[] Influence(double[] terms) => Scores.Times(Bread.Times(LogWeightDerivatives.Scaled(terms).Totals()));
}

/// <summary>A fitted model for censoring: the weights that it gives, and how each patient moves them.</summary>
internal abstract class CensoringFit
{
    /// <summary>One over an uncensored patient's probability of being so; 0 for a censored one.</summary>
    public abstract double[] Weights { get; }

    /// <summary>Null where no coefficient is estimated.</summary>
    public abstract CensoringRegression? Regression { get; }

    /// <summary>
    /// For a sum of terms that each hold a patient's censoring weight as a factor: each patient's influence on it by way of this model.
    /// Adding that to the terms is what stacking the model's own equations in the sandwich would do, however many parameters it has.
    /// </summary>
    public virtual double[] Influence(double[] terms) => Regression?.Influence(terms) ?? new double[terms.Length];
}
