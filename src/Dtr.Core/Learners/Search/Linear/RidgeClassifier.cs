using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Minimises the loss of <see cref="WeightedClasses"/> plus a ridge penalty, by Newton's method. The penalty is on each option's distance
/// from the mean of all, so the first is not special. It is relative to the loss's curvature: a penalty of 1 about halves a weak slope.
/// </summary>
internal sealed class RidgeClassifier
{
    /// <summary>Keeps the intercept finite for an option that is every patient's worst.</summary>
    private const double InterceptPenalty = 1e-6;

    private const double Converged = 1e-11;
    private const int MostSteps = 200;

    private readonly WeightedClasses classes;
    private readonly CancellationToken cancellation;
    private readonly double[][] focusedGains;
    private readonly double[] patientGains;
    private readonly double curvature;

    public RidgeClassifier(WeightedClasses classes, CancellationToken cancellation)
    {
        (this.classes, this.cancellation) = (classes, cancellation);
        focusedGains = [.. classes.Gains.Zip(classes.Focus, Vectors.Times)];
        patientGains = focusedGains.Aggregate((sum, gains) => sum.Plus(gains));
        double[][] even = classes.Evaluate(new double[classes.Coefficients]).Probabilities;
        curvature = Enumerable.Range(0, classes.Options).Sum(option => Curvatures(even, option, option).Total());
    }

    /// <summary>An infinite penalty fits the intercepts alone.</summary>
    /// <param name="penalty">The penalty.</param>
    /// <param name="start">Where the steps start, if not at 0.</param>
    /// <param name="centre">What the coefficients are drawn towards, if not 0.</param>
    public double[] Fit(double penalty, double[]? start = null, double[]? centre = null)
    {
        double[] zero = new double[classes.Coefficients];
        if (curvature <= 0)
        {
            return zero;
        }

        return double.IsFinite(penalty) ? Minimise(Ridge(penalty), centre ?? zero, start ?? zero) : FitIntercepts();
    }

    private double[] FitIntercepts()
    {
        double[] intercepts = new RidgeClassifier(classes with { Columns = classes.Columns[..1] }, cancellation).Fit(penalty: 0);
        return Vectors.Of(classes.Coefficients, next => next % classes.Width == 0 ? intercepts[next / classes.Width] : 0);
    }

    private double[] Minimise(Matrix<double> ridge, double[] centre, double[] coefficients)
    {
        (double Objective, double[][] Probabilities) At(double[] point)
        {
            (double loss, double[][] probabilities) = classes.Evaluate(point);
            double[] away = point.Minus(centre);
            return ((loss / curvature) + (Vectors.Dot(away, ridge.Times(away)) / 2), probabilities);
        }

        (double objective, double[][] probabilities) = At(coefficients);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] gradient = Gradient(probabilities).Plus(ridge.Times(coefficients.Minus(centre)));
            double[] step = (Hessian(probabilities) + ridge).Cholesky().Solve(Vector<double>.Build.Dense(gradient)).ToArray();
            double promised = Vectors.Dot(gradient, step);
            if (promised < Converged * (1 + Math.Abs(objective)))
            {
                return coefficients.Minus(step);
            }

            (double length, double before) = (2, objective);
            do
            {
                length /= 2;
                (objective, probabilities) = At(coefficients.Plus(step, -length));
            } while (objective > before - (length * promised / 10) && length > Converged);

            coefficients = coefficients.Plus(step, -length);
        }

        throw ProblemException.Estimation(
            FailureCause.NoConvergence,
            "The search for a linear rule did not converge. Look for extreme values of the contrast terms or the outcome."
        );
    }

    private Matrix<double> Ridge(double penalty) =>
        Matrix<double>.Build.Dense(classes.Coefficients, classes.Coefficients, (row, column) =>
            row % classes.Width != column % classes.Width
                ? 0
                : (row % classes.Width == 0 ? InterceptPenalty : penalty) * ((row == column ? 1 : 0) - (1.0 / classes.Options))
        );

    private double[] Gradient(double[][] probabilities)
    {
        double[] gradient = new double[classes.Coefficients];
        for (int option = 1; option < classes.Options; option++)
        {
            double[] residuals = patientGains.Times(probabilities[option]).Minus(focusedGains[option]);
            Vectors.AddDots(gradient.AsSpan((option - 1) * classes.Width), residuals, classes.Columns);
        }

        return Array.ConvertAll(gradient, slope => slope / curvature);
    }

    private Matrix<double> Hessian(double[][] probabilities)
    {
        Matrix<double> hessian = Matrices.Zero(classes.Coefficients, classes.Coefficients);
        Design columns = Design.Of(classes.Count, classes.Columns);
        for (int option = 1; option < classes.Options; option++)
        {
            for (int other = option; other < classes.Options; other++)
            {
                // Two options' curvatures are all negative, and one's own all positive.
                Design scaled = columns.Scaled(
                    Array.ConvertAll(Curvatures(probabilities, option, other), each => Math.Sqrt(Math.Abs(each)))
                );
                Matrix<double> block = scaled.Cross(scaled) * ((option == other ? 1 : -1) / curvature);
                hessian.SetSubMatrix((option - 1) * classes.Width, (other - 1) * classes.Width, block);
                hessian.SetSubMatrix((other - 1) * classes.Width, (option - 1) * classes.Width, block);
            }
        }

        return hessian;
    }

    /// <summary>The second derivative of each patient's loss in the indices of two options.</summary>
    private double[] Curvatures(double[][] probabilities, int option, int other) =>
        Vectors.Of(classes.Count, patient =>
            patientGains[patient] * probabilities[option][patient] * ((option == other ? 1 : 0) - probabilities[other][patient])
        );
}
