using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dtr.Core;

/// <summary>The smooth part of a lasso's objective, at coefficients that start at 0 and move by steps.</summary>
internal abstract class LassoLoss(LassoProblem problem)
{
    /// <summary>Up to this many columns, their products with each other cost less than passes over the residuals.</summary>
    private const int MostForProducts = 500;

    private readonly double[][] gathered = new double[problem.Columns.Length][];

    protected LassoProblem Problem => problem;

    public static LassoLoss Of(LassoProblem problem, double[] weights) =>
        problem.Family == LassoFamily.Logistic ? new LogisticLoss(problem, weights)
        : problem.Columns.Length <= MostForProducts ? new SquaresByProducts(problem, weights)
        : new SquaresByResiduals(problem, weights);

    /// <summary>Minus the derivative of the loss with respect to each of some coefficients.</summary>
    public abstract double[] Scores(ReadOnlySpan<int> columns);

    /// <summary>The second derivatives with respect to the last of some coefficients and each of them.</summary>
    public abstract double[] Curvatures(ReadOnlySpan<int> columns);

    /// <summary>Moves some coefficients by at most a share of a step, and gives the share that was taken.</summary>
    public abstract double Move(ReadOnlySpan<int> columns, double[] step, double share);

    /// <summary>Makes <see cref="Curvatures"/> those of the present coefficients.</summary>
    public virtual void UpdateCurvature() { }

    protected double[] Products(double[] values, ReadOnlySpan<int> columns)
    {
        Span<double[]> chosen = gathered.AsSpan(0, columns.Length);
        double[][] all = problem.Columns;
        for (int place = 0; place < chosen.Length; place++)
        {
            chosen[place] = all[columns[place]];
        }

        double[] products = new double[columns.Length];
        Vectors.AddDots(products, values, chosen);
        return products;
    }

    /// <summary>Writes the change in the linear predictor that a step makes.</summary>
    protected void Combine(ReadOnlySpan<int> columns, double[] step, double[] change)
    {
        Array.Clear(change);
        for (int place = 0; place < columns.Length; place++)
        {
            Vectors.AddScaled(change, step[place], problem.Columns[columns[place]]);
        }
    }

    /// <summary>Writes a column times some weights, and gives it back.</summary>
    protected double[] Weighted(int column, double[] weights, double[] target)
    {
        weights.CopyTo(target, 0);
        Vectors.Multiply(target, problem.Columns[column]);
        return target;
    }
}

/// <summary>Least squares, which keeps every score up to date from the products of the columns that have moved with all the others.</summary>
internal sealed class SquaresByProducts : LassoLoss
{
    private readonly double[] weights;
    private readonly double[] scores;
    private readonly double[] scratch;
    private readonly double[]?[] products;
    private readonly List<int> withoutProducts;

    public SquaresByProducts(LassoProblem problem, double[] weights)
        : base(problem)
    {
        this.weights = weights;
        scratch = new double[weights.Length];
        products = new double[problem.Columns.Length][];
        withoutProducts = [.. Enumerable.Range(0, products.Length)];
        scores = Products(problem.Response.Times(weights), CollectionsMarshal.AsSpan(withoutProducts));
    }

    public override double[] Scores(ReadOnlySpan<int> columns) => Among(scores, columns);

    public override double[] Curvatures(ReadOnlySpan<int> columns) => Among(ProductsOf(columns[^1]), columns);

    public override double Move(ReadOnlySpan<int> columns, double[] step, double share)
    {
        for (int place = 0; place < columns.Length; place++)
        {
            Vectors.AddScaled(scores, -share * step[place], ProductsOf(columns[place]));
        }

        return share;
    }

    private static double[] Among(double[] values, ReadOnlySpan<int> columns)
    {
        double[] chosen = new double[columns.Length];
        for (int place = 0; place < chosen.Length; place++)
        {
            chosen[place] = values[columns[place]];
        }

        return chosen;
    }

    private double[] ProductsOf(int column)
    {
        if (products[column] is { } known)
        {
            return known;
        }

        double[] fresh = Products(Weighted(column, weights, scratch), CollectionsMarshal.AsSpan(withoutProducts));
        double[] own = new double[products.Length];
        for (int other = 0, next = 0; other < own.Length; other++)
        {
            own[other] = products[other] is { } theirs ? theirs[column] : fresh[next++];
        }

        withoutProducts.Remove(column);
        return products[column] = own;
    }
}

/// <summary>Least squares, which keeps the weighted residuals.</summary>
internal sealed class SquaresByResiduals(LassoProblem problem, double[] weights) : LassoLoss(problem)
{
    private readonly double[] residuals = problem.Response.Times(weights);
    private readonly double[] scratch = new double[weights.Length];

    public override double[] Scores(ReadOnlySpan<int> columns) => Products(residuals, columns);

    public override double[] Curvatures(ReadOnlySpan<int> columns) => Products(Weighted(columns[^1], weights, scratch), columns);

    public override double Move(ReadOnlySpan<int> columns, double[] step, double share)
    {
        Combine(columns, step, scratch);
        Vectors.Multiply(scratch, weights);
        Vectors.AddScaled(residuals, -share, scratch);
        return share;
    }
}

/// <summary>Logistic regression, which keeps the log odds and the weighted residuals.</summary>
internal sealed class LogisticLoss : LassoLoss
{
    /// <summary>A Newton step that changes no log odds by more than this cannot raise the loss, so it needs no line search.</summary>
    private const double SafeChange = 1.5;

    private readonly double[] weights;
    private readonly double[] logOdds;
    private readonly double[] probabilities;
    private readonly double[] residuals;
    private readonly double[] variances;
    private readonly double[] scratch;

    public LogisticLoss(LassoProblem problem, double[] weights)
        : base(problem)
    {
        this.weights = weights;
        logOdds = new double[weights.Length];
        probabilities = new double[weights.Length];
        residuals = new double[weights.Length];
        variances = new double[weights.Length];
        scratch = new double[weights.Length];
        UpdateResiduals();
        UpdateCurvature();
    }

    public override double[] Scores(ReadOnlySpan<int> columns) => Products(residuals, columns);

    public override double[] Curvatures(ReadOnlySpan<int> columns) =>
        Products(Weighted(columns[^1], variances, scratch), columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Move(ReadOnlySpan<int> columns, double[] step, double share)
    {
        Combine(columns, step, scratch);
        double largest = 0;
        foreach (double change in scratch)
        {
            largest = Math.Abs(change) > largest ? Math.Abs(change) : largest;
        }

        share = Math.Min(share, SafeChange / largest);
        Vectors.AddScaled(logOdds, share, scratch);
        UpdateResiduals();
        return share;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void UpdateCurvature()
    {
        // A probability may round to 1, and would then leave the Hessian singular.
        const double LeastVariance = 1e-15;
        for (int row = 0; row < variances.Length; row++)
        {
            variances[row] = weights[row] * ((probabilities[row] * (1 - probabilities[row])) + LeastVariance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateResiduals()
    {
        ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<double, Vector256<double>>(logOdds);
        Span<Vector256<double>> to = MemoryMarshal.Cast<double, Vector256<double>>(probabilities.AsSpan());
        for (int block = 0; block < from.Length; block++)
        {
            to[block] = Vector256<double>.One / (Vector256<double>.One + Vector256.Exp(-from[block]));
        }

        for (int row = from.Length * Vector256<double>.Count; row < logOdds.Length; row++)
        {
            probabilities[row] = Evaluator.Expit(logOdds[row]);
        }

        Problem.Response.CopyTo(residuals, 0);
        Vectors.AddScaled(residuals, -1, probabilities);
        Vectors.Multiply(residuals, weights);
    }
}
