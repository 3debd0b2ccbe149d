using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>A dose's propensity: a normal linear model, whose parameters are its terms' coefficients and then the variance.</summary>
internal sealed class DoseModel
{
    private readonly double[] active;
    private readonly double[] weights;

    // (n - p) / n, which makes the variance RSS / (n - p).
    private readonly double shrinkage;

    /// <param name="stage">A stage with a dose and a propensity formula.</param>
    /// <param name="patientWeights">Each patient's weight.</param>
    /// <param name="patients">How many of the stage's patients those weights count.</param>
    public DoseModel(StageData stage, double[] patientWeights, double patients)
    {
        // Below this share of the doses' own size, their residuals are rounding error.
        const double Determined = 1e-10;
        (Terms, active, weights) = (stage.Propensity!, stage.Active, patientWeights.Times(stage.Active));
        double[] doses = stage.Treatment.Dosing!.Received;
        int width = Terms.Width;
        Matrix<double> rotated = Design
            .Join(stage.Size, Terms.Columns, Design.Of(stage.Size, doses))
            .Scaled(Array.ConvertAll(weights, Math.Sqrt))
            .Triangle(width);
        var factors = new PivotedQr(rotated.Block(0, width, 0, width));
        Basis.RequireFullRank(factors, Terms.Names, patients);
        Coefficients = factors.Solve(rotated.Column(width).ToArray());
        Mean = Terms.Columns.Times(Coefficients).Times(active);
        Residuals = doses.Minus(Mean);
        shrinkage = 1 - (width / patients);
        Variance = Vectors.Dot(Residuals, Residuals.Times(weights)) / weights.Total() / shrinkage;
        if (shrinkage <= 0 || Math.Sqrt(Variance) <= Determined * doses.Max(Math.Abs))
        {
            throw ProblemException.Estimation(
                FailureCause.Separation,
                $"Its terms ({Listing.Of(Terms.Names)}) determine the dose exactly, so positivity fails: like patients never got different doses."
            );
        }
    }

    public Basis Terms { get; }

    public double[] Coefficients { get; }

    /// <summary>Each patient's expected dose, μ.</summary>
    public double[] Mean { get; }

    public double[] Residuals { get; }

    public double Variance { get; }

    /// <summary>The expectation of the dose's coding: 1, μ and μ² + σ².</summary>
    public double[][] Moments => [active, Mean, Mean.Times(Mean).Plus(active, Variance)];

    /// <summary>One over the density at each patient's dose, but for a factor that is common to all.</summary>
    public double[] InverseDensities => Vectors.Of(active.Length, row => active[row] * Math.Exp(Squared(row) / (2 * Variance)));

    public Design Scores =>
        Design.Join(
            active.Length,
            Terms.Columns.Scaled(Residuals.Times(weights)),
            Design.Of(active.Length, Vectors.Of(active.Length, row => weights[row] * (Squared(row) - (shrinkage * Variance))))
        );

    public Matrix<double> Information =>
        Matrices.BlockDiagonal([
            Terms.Columns.Scaled(weights).Cross(Terms.Columns),
            Matrices.Identity(1) * (shrinkage * weights.Total()),
        ]);

    private double Squared(int row) => Residuals[row] * Residuals[row];
}
