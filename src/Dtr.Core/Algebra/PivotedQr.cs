using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Householder QR of a small square matrix with column pivoting, which MathNet lacks. It reveals the rank, and names the
/// columns that depend on each other.
/// </summary>
internal sealed class PivotedQr
{
    /// <summary>
    /// A column is dependent when its residual on the others is below this fraction of its norm. Rounding leaves about 1e-15
    /// of a dependent column, and a covariate near 1e9 that varies by 1 keeps 1e-9 of itself.
    /// </summary>
    public const double RankTolerance = 1e-11;

    private readonly double[][] columns;
    private readonly double[] lengths;
    private readonly double[] diagonal;
    private readonly int[] order;
    private readonly int rank;

    /// <summary>Factors a matrix, judging each column against its length unless <paramref name="lengths"/> gives another.</summary>
    public PivotedQr(Matrix<double> matrix, double[]? lengths = null)
    {
        columns = matrix.ToColumnArrays();
        this.lengths = Array.ConvertAll(lengths ?? Array.ConvertAll(columns, column => Vectors.Norm(column)), length =>
            length > 0 ? length : 1
        );
        for (int column = 0; column < Size; column++)
        {
            columns[column] = Array.ConvertAll(columns[column], value => value / this.lengths[column]);
        }

        order = [.. Enumerable.Range(0, Size)];
        diagonal = new double[Size];
        while (rank < Size && Eliminate(rank))
        {
            rank++;
        }
    }

    public bool IsSingular => rank < Size;

    /// <summary>The smallest residual of a column on the earlier pivots, as a fraction of its norm.</summary>
    public double SmallestPivot => Size == 0 ? 1 : Math.Abs(diagonal[^1]);

    private int Size => columns.Length;

    /// <summary>For a singular matrix, the weights of a combination of the columns that vanishes.</summary>
    public double[] Dependence()
    {
        double[] weights = BackSubstitute(columns[rank]);
        weights[order[rank]] = -1 / lengths[order[rank]];
        return weights;
    }

    /// <summary>For a singular matrix, the columns of one combination that vanishes.</summary>
    public IEnumerable<int> DependentColumns()
    {
        const double Noticeable = 1e-6;
        double[] weights = Dependence();
        return Enumerable.Range(0, Size).Where(column => Math.Abs(weights[column]) * lengths[column] > Noticeable);
    }

    public double[] Solve(IEnumerable<double> rightHandSide)
    {
        double[] rotated = [.. rightHandSide];
        for (int step = 0; step < rank; step++)
        {
            Reflect(step, rotated);
        }

        return BackSubstitute(rotated);
    }

    private double[] BackSubstitute(double[] rotated)
    {
        double[] remaining = [.. rotated];
        double[] solution = new double[Size];
        for (int step = rank - 1; step >= 0; step--)
        {
            double value = remaining[step] / diagonal[step];
            Vectors.AddScaled(remaining.AsSpan(0, step), -value, columns[step]);
            solution[order[step]] = value / lengths[order[step]];
        }

        return solution;
    }

    private bool Eliminate(int step)
    {
        int longest = Enumerable.Range(step, Size - step).MaxBy(column => Vectors.Norm(columns[column].AsSpan(step)));
        (columns[step], columns[longest], order[step], order[longest]) = (
            columns[longest],
            columns[step],
            order[longest],
            order[step]
        );
        double length = Vectors.Norm(columns[step].AsSpan(step));
        if (!(length > RankTolerance))
        {
            return false;
        }

        diagonal[step] = -Math.CopySign(length, columns[step][step]);
        columns[step][step] -= diagonal[step];
        for (int column = step + 1; column < Size; column++)
        {
            Reflect(step, columns[column]);
        }

        return true;
    }

    private void Reflect(int step, double[] vector)
    {
        ReadOnlySpan<double> normal = columns[step].AsSpan(step);
        Vectors.AddScaled(vector.AsSpan(step), Vectors.Dot(normal, vector.AsSpan(step)) / (normal[0] * diagonal[step]), normal);
    }
}
