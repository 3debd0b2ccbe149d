using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Small dense matrices, whose rows and columns are parameters.</summary>
internal static class Matrices
{
    public static Matrix<double> Zero(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns);

    public static Matrix<double> Identity(int size) =>
        Matrix<double>.Build.Dense(size, size, (row, column) => row == column ? 1 : 0);

    public static Matrix<double> BlockDiagonal(IReadOnlyList<Matrix<double>> blocks)
    {
        int size = blocks.Sum(block => block.RowCount);
        Matrix<double> whole = Zero(size, size);
        int start = 0;
        foreach (Matrix<double> block in blocks)
        {
            whole.AddBlock(start, start, block);
            start += block.RowCount;
        }

        return whole;
    }

    public static void AddBlock(this Matrix<double> whole, int top, int left, Matrix<double> block, double factor = 1)
    {
        for (int column = 0; column < block.ColumnCount; column++)
        {
            for (int row = 0; row < block.RowCount; row++)
            {
                whole.At(top + row, left + column, whole.At(top + row, left + column) + (factor * block.At(row, column)));
            }
        }
    }

    /// <summary>A part of a matrix. Unlike MathNet's own, it may be empty.</summary>
    public static Matrix<double> Block(this Matrix<double> whole, int top, int rows, int left, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (row, column) => whole.At(top + row, left + column));

    public static double[] Times(this Matrix<double> matrix, double[] vector) =>
        Vectors.Of(matrix.RowCount, row =>
            Enumerable.Range(0, vector.Length).Sum(column => matrix.At(row, column) * vector[column])
        );

    /// <summary>The scales that bring the diagonal to 1, so that no parameter's units decide a pivot.</summary>
    public static double[] DiagonalScales(this Matrix<double> matrix) =>
        Vectors.Of(matrix.RowCount, i => matrix[i, i] == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(matrix[i, i])));

    public static Matrix<double> Rescaled(this Matrix<double> matrix, double[] scales) =>
        Matrix<double>.Build.Dense(scales.Length, scales.Length, (row, column) =>
            matrix.At(row, column) * scales[row] * scales[column]
        );

    /// <summary>Solves normal equations, or gives null when it is singular.</summary>
    public static double[]? TrySolve(this Matrix<double> matrix, double[] rightHandSide)
    {
        double[] scales = matrix.DiagonalScales();
        var factors = new PivotedQr(matrix.Rescaled(scales));
        return factors.IsSingular ? null : factors.Solve(rightHandSide.Times(scales)).Times(scales);
    }

    public static Matrix<double> ScaledInverse(this Matrix<double> matrix)
    {
        double[] scales = matrix.DiagonalScales();
        return scales.Length == 0 ? matrix : matrix.Rescaled(scales).Inverse().Rescaled(scales);
    }

    /// <summary>The Cholesky factor of a covariance, which may be singular: a direction with no variance gets a column of zeros.</summary>
    public static Matrix<double> Root(this Matrix<double> covariance)
    {
        const double RoundingShare = 1e-14;
        int size = covariance.RowCount;
        double[][] rows = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        for (int column = 0; column < size; column++)
        {
            double left = covariance[column, column] - Vectors.Dot(rows[column], rows[column]);
            for (int row = size - 1; left > RoundingShare * Math.Abs(covariance[column, column]) && row >= column; row--)
            {
                rows[row][column] = (covariance[row, column] - Vectors.Dot(rows[row], rows[column])) / Math.Sqrt(left);
            }
        }

        return Matrix<double>.Build.Dense(size, size, (row, column) => rows[row][column]);
    }
}
