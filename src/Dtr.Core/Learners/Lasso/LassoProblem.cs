using System.Runtime.CompilerServices;

namespace Dtr.Core;

internal enum LassoFamily
{
    /// <summary>The loss is half the squared residual.</summary>
    Gaussian,

    /// <summary>The loss is minus the log likelihood of a response of 0 or 1.</summary>
    Logistic,
}

/// <summary>
/// A regression that minimises the weighted mean loss plus the penalty times Σ factor |coefficient|, with an unpenalised intercept.
/// As in glmnet, the penalty applies to columns of weighted mean 0 and variance 1. Only the rows with a positive weight are held.
/// </summary>
internal sealed record LassoProblem
{
    /// <summary>A column whose standard deviation is below this share of its mean varies only by rounding.</summary>
    private const double Constant = 1e-11;

    private readonly double[] means;
    private readonly double[] deviations;

    /// <param name="family">The loss.</param>
    /// <param name="design">The columns, without an intercept.</param>
    /// <param name="response">The response.</param>
    /// <param name="weights">The rows' weights, on any scale.</param>
    /// <param name="unpenalised">How many of the leading columns are not penalised.</param>
    public LassoProblem(LassoFamily family, Design design, double[] response, double[] weights, int unpenalised = 0)
    {
        Family = family;
        Rows = [.. Enumerable.Range(0, weights.Length).Where(row => weights[row] > 0)];
        Weights = SummingToOne(Held(weights));
        Response = Held(response);
        Factors = Vectors.Of(design.Width + 1, column => column > unpenalised ? 1 : 0);
        (means, deviations) = (new double[design.Width + 1], new double[design.Width + 1]);
        Columns = new double[design.Width + 1][];
        Columns[0] = Vectors.Filled(Rows.Length, 1);

        double[] buffer = new double[design.Rows];
        for (int column = 1; column < Columns.Length; column++)
        {
            design.Columns[column - 1].Fill(0, buffer);
            Columns[column] = Held(buffer);
            (means[column], deviations[column]) = Standardise(Columns[column], buffer.AsSpan(0, Rows.Length));
        }

        if (family == LassoFamily.Gaussian)
        {
            (means[0], Scale) = Standardise(Response, buffer.AsSpan(0, Rows.Length));
        }
    }

    public LassoFamily Family { get; }

    /// <summary>The design's rows that are held.</summary>
    public int[] Rows { get; }

    /// <summary>The intercept's column, and then the design's, standardised. A constant column is 0.</summary>
    public double[][] Columns { get; }

    /// <summary>What multiplies the penalty for each of <see cref="Columns"/>; 0 for an unpenalised one.</summary>
    public double[] Factors { get; init; }

    /// <summary>The response, standardised if it is Gaussian.</summary>
    public double[] Response { get; }

    /// <summary>What the response was divided by, and so the unit of the penalty; 0 for a Gaussian response that never varies.</summary>
    public double Scale { get; } = 1;

    /// <summary>The weights, which sum to 1.</summary>
    public double[] Weights { get; }

    public static double[] SummingToOne(double[] weights)
    {
        double total = weights.Total();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    public bool Varies(int column) => column == 0 || deviations[column] > 0;

    /// <summary>The intercept and the design's coefficients in their own units, from those of <see cref="Columns"/>.</summary>
    public double[] InOwnUnits(double[] standardised)
    {
        double[] own = new double[standardised.Length];
        own[0] = means[0] + (Scale * standardised[0]);
        for (int column = 1; column < own.Length; column++)
        {
            own[column] = standardised[column] == 0 ? 0 : Scale * standardised[column] / deviations[column];
            own[0] -= own[column] * means[column];
        }

        return own;
    }

    /// <summary>Each row's linear predictor, given a coefficient for each of <see cref="Columns"/>.</summary>
    public double[] Predictor(double[] standardised)
    {
        double[] predictor = new double[Rows.Length];
        for (int column = 0; column < standardised.Length; column++)
        {
            if (standardised[column] != 0)
            {
                Vectors.AddScaled(predictor, standardised[column], Columns[column]);
            }
        }

        return predictor;
    }

    /// <summary>A row's deviance at a linear predictor.</summary>
    public double Deviance(int row, double predictor)
    {
        if (Family == LassoFamily.Gaussian)
        {
            return (Response[row] - predictor) * (Response[row] - predictor);
        }

        double logNormaliser = Math.Max(predictor, 0) + Math.Log(1 + Math.Exp(-Math.Abs(predictor)));
        return 2 * (logNormaliser - (Response[row] * predictor));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Held(double[] values)
    {
        int[] rows = Rows;
        double[] held = GC.AllocateUninitializedArray<double>(rows.Length);
        for (int row = 0; row < held.Length; row++)
        {
            held[row] = values[rows[row]];
        }

        return held;
    }

    private (double Mean, double Deviation) Standardise(double[] values, Span<double> scratch)
    {
        double mean = Vectors.Dot(values, Weights);
        Vectors.Shift(values, -mean, scratch);
        scratch.CopyTo(values);
        Vectors.Multiply(values, Weights);
        double deviation = Math.Sqrt(Vectors.Dot(values, scratch));
        if (!double.IsFinite(deviation))
        {
            throw ProblemException.Data("A term is too large to square. Rescale it.");
        }

        Array.Clear(values);
        if (deviation <= Constant * Math.Abs(mean))
        {
            return (mean, 0);
        }

        Vectors.AddScaled(values, 1 / deviation, scratch);
        return (mean, deviation);
    }
}
