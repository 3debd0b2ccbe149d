using Dtr.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Gpu;

/// <summary>
/// What Newton's method learns beforehand from patients like its own: a pilot's, or those being resampled. These numbers decide
/// the last bits of a result, and Core's fit differs in its own last bits between machines, so they are rounded until all agree.
/// </summary>
internal static class WarmStart
{
    /// <summary>The bend has the cube of this many numbers, and beyond it costs more than the passes that it saves.</summary>
    private const int WidestBent = 8;

    public static Logistic ModelOf(StageData stage) => new(stage.Propensity!, stage.Received, stage.Feasible, stage.Active);

    public static Logistic ModelOf(DropoutData dropout) => dropout.Regression(dropout.AtRisk);

    public static bool HasBend(int width, int copies) => copies == 1 && width <= WidestBent;

    public static int Length(int width, int copies) =>
        (2 * width * copies) + (HasBend(width, copies) ? width * width * width : 0);

    /// <summary>
    /// Each coefficient's start. Then each one's reach: about the largest size of its column. Then any bend K, at (i * width + j) * width + k,
    /// where Chebyshev's correction of a Newton step s is the sum of K[i, j, k] s[j] s[k] for k up to j. Without a fit, both are zero.
    /// </summary>
    public static double[] Numbers(Logistic model, bool isWarm)
    {
        (int width, int copies) = (model.Terms.Width, model.Observed.Length - 1);
        double[][] columns = new double[width][];
        double[] reach = new double[width];
        double[] numbers = new double[Length(width, copies)];
        for (int term = 0; term < width; term++)
        {
            model.Terms.Columns.Columns[term].Fill(0, columns[term] = new double[model.Weights.Length]);
            reach[term] = Reach(columns[term], model.Weights);
        }

        LogisticFit? fit = isWarm ? TryFit(model) : null;
        for (int i = 0; i < width * copies; i++)
        {
            numbers[i] = Round(fit?.Coefficients[i] ?? 0, 1 / reach[i % width] / 256);
            numbers[(width * copies) + i] = reach[i % width];
        }

        if (fit is not null && HasBend(width, copies))
        {
            WriteBend(fit, columns, reach, numbers.AsSpan(2 * width));
        }

        return numbers;
    }

    private static double Round(double value, double grain) => Math.Round(value / grain) * grain;

    private static double Reach(double[] column, double[] weights)
    {
        double largest = 0;
        for (int row = 0; row < column.Length; row++)
        {
            largest = Math.Max(largest, Math.Abs(column[row]) * weights[row]);
        }

        // The factor keeps round numbers, which data often have, away from the edge between two powers.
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
    private static void WriteBend(LogisticFit fit, double[][] columns, double[] reach, Span<double> bend)
    {
        int width = columns.Length;
        (double[] chances, double[] weights) = (fit.Chances[1], fit.Model.Weights);
        double[] skews = Vectors.Of(chances.Length, row =>
            weights[row] * chances[row] * (1 - chances[row]) * (chances[row] - 0.5)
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
                    bend[(((i * width) + j) * width) + k] = Round(
                        (j == k ? 1 : 2) * solved[i],
                        reach[j] * reach[k] / reach[i] / 4096
                    );
                }
            }
        }
    }
}
