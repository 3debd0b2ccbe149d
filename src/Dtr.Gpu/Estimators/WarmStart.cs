using Dtr.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Gpu;

/// <summary>
/// Starting values for Newton's method, from Core's fit to the pilot data or to the data being resampled. They affect a result's
/// last bits, and Core's own last bits differ between machines, so they are rounded coarsely enough to be the same everywhere.
/// </summary>
internal static class WarmStart
{
    /// <summary>There are width³ third derivatives. Beyond this width they cost more than the Newton steps that they save.</summary>
    private const int WidestCubic = 8;

    public static Logistic ModelOf(StageData stage) =>
        new(stage.Propensity!, stage.Treatment.Received, stage.Treatment.Feasible, stage.Active);

    public static Logistic ModelOf(DropoutData dropout) => dropout.Regression(dropout.AtRisk);

    public static bool HasCubicTerms(int width, int copies) => copies == 1 && width <= WidestCubic;

    public static int Length(int width, int copies) =>
        (2 * width * copies) + (HasCubicTerms(width, copies) ? width * width * width : 0);

    /// <summary>
    /// The starting coefficients, a bound on the size of each one's column, then any cubic terms K at (i * width + j) * width + k.
    /// Chebyshev's correction to a Newton step s is Σ K[i, j, k] s[j] s[k] over k ≤ j. Without a fit, the start and K are zero.
    /// </summary>
    public static double[] Numbers(Logistic model, bool isWarm)
    {
        (int width, int copies) = (model.Terms.Width, model.Observed.Length - 1);
        double[][] columns = new double[width][];
        double[] bound = new double[width];
        double[] numbers = new double[Length(width, copies)];
        for (int term = 0; term < width; term++)
        {
            columns[term] = model.Terms.Columns.Columns[term].ToArray();
            bound[term] = Bound(columns[term], model.Weights);
        }

        LogisticFit? fit = isWarm ? TryFit(model) : null;
        for (int i = 0; i < width * copies; i++)
        {
            numbers[i] = Round(fit?.Coefficients[i] ?? 0, 1 / bound[i % width] / 256);
            numbers[(width * copies) + i] = bound[i % width];
        }

        if (fit is not null && HasCubicTerms(width, copies))
        {
            WriteCubicTerms(fit, columns, bound, numbers.AsSpan(2 * width));
        }

        return numbers;
    }

    private static double Round(double value, double grain) => Math.Round(value / grain) * grain;

    private static double Bound(double[] column, double[] weights)
    {
        double largest = 0;
        for (int row = 0; row < column.Length; row++)
        {
            largest = Math.Max(largest, weights[row] == 0 ? 0 : Math.Abs(column[row]));
        }

        // The factor keeps round numbers, which data often have, away from the edge between two powers of 2.
        return largest > 0 ? Math.ScaleB(1, Math.ILogB(largest * 1.9)) : 1;
    }

    private static LogisticFit? TryFit(Logistic model)
    {
        try
        {
            return model.Fit();
        }
        catch (ProblemException)
        {
            return null;
        }
    }

    /// <summary>Half the inverse information times the log likelihood's third derivatives. It does not depend on n.</summary>
    private static void WriteCubicTerms(LogisticFit fit, double[][] columns, double[] bound, Span<double> cubicTerms)
    {
        int width = columns.Length;
        (double[] probabilities, double[] weights) = (fit.Probabilities[1], fit.Model.Weights);
        double[] skews = Vectors.Of(probabilities.Length, row =>
            weights[row] * probabilities[row] * (1 - probabilities[row]) * (probabilities[row] - 0.5)
        );
        Matrix<double> information = fit.Information;
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                double[] products = skews.Times(columns[j]).Times(columns[k]);
                double[]? solved = information.TrySolve(Array.ConvertAll(columns, column => Vectors.Dot(column, products)));
                for (int i = 0; i < width && solved is not null; i++)
                {
                    cubicTerms[(((i * width) + j) * width) + k] = Round(
                        (j == k ? 1 : 2) * solved[i],
                        bound[j] * bound[k] / bound[i] / 4096
                    );
                }
            }
        }
    }
}
