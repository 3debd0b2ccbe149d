using System.Runtime.InteropServices;

namespace Dtr.Core;

/// <summary>The factor L of a symmetric matrix L L' that gains and loses a row and column at a time, each for the square of its size.</summary>
internal sealed class UpdatedCholesky
{
    /// <summary>Each diagonal element is raised by this share, so that collinear columns give a very long step rather than none.</summary>
    private const double Ridge = 1e-11;

    private readonly List<double[]> rows = [];

    public void Clear() => rows.Clear();

    /// <summary>Adds a last row and column, whose last element is on the diagonal. The array is taken over.</summary>
    public void Append(double[] column)
    {
        int last = rows.Count;
        Span<double> above = column.AsSpan(0, last);
        Forward(above);
        double left = column[last] - Vectors.Dot(above, above);
        column[last] = Math.Sqrt(Math.Max(left, 0) + (Ridge * column[last]) + double.Epsilon);
        rows.Add(column);
    }

    /// <summary>Removes a row and column. Givens rotations clear the element that this leaves above the diagonal in each later row.</summary>
    public void RemoveAt(int place)
    {
        rows.RemoveAt(place);
        for (int pivot = place; pivot < rows.Count; pivot++)
        {
            double length = Vectors.Norm(rows[pivot].AsSpan(pivot, 2));
            double cosine = rows[pivot][pivot] / length;
            double sine = rows[pivot][pivot + 1] / length;
            foreach (double[] row in CollectionsMarshal.AsSpan(rows)[pivot..])
            {
                (double first, double second) = (row[pivot], row[pivot + 1]);
                row[pivot] = (cosine * first) + (sine * second);
                row[pivot + 1] = (cosine * second) - (sine * first);
            }
        }
    }

    /// <summary>The x of L L' x = b.</summary>
    public double[] Solve(double[] b)
    {
        double[] x = [.. b];
        Forward(x);
        for (int row = x.Length - 1; row >= 0; row--)
        {
            x[row] /= rows[row][row];
            Vectors.AddScaled(x.AsSpan(0, row), -x[row], rows[row]);
        }

        return x;
    }

    private void Forward(Span<double> b)
    {
        for (int row = 0; row < b.Length; row++)
        {
            b[row] = (b[row] - Vectors.Dot(b[..row], rows[row])) / rows[row][row];
        }
    }
}
