using Dtr.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Gpu;

/// <summary>
/// How a formula's terms are made nearly orthogonal before their products are summed: from each, in order, multiples of the earlier
/// results are taken. The multiples come from the pilot, and have so few bits that every machine finds the same ones.
/// </summary>
internal sealed class Conditioning
{
    /// <summary>Terms that each keep this share of their sum of squares lose about three digits, and are used as they are.</summary>
    private const double WellConditioned = 2e-3;

    private readonly Design terms;

    public Conditioning(Design terms, double[] included)
    {
        (this.terms, Width) = (terms, terms.Width);
        Multiples = new double[Width * Width];
        Matrix<double> triangle = terms.Scaled(included).Triangle(Width);
        double[][] columns = [.. Enumerable.Range(0, Width).Select(j => Vectors.Of(j + 1, i => triangle.At(i, j)))];
        IsNeeded = Array.Exists(columns, column => column[^1] * column[^1] < WellConditioned * column.Sum(x => x * x));
        for (int j = 1; j < Width && IsNeeded; j++)
        {
            Reduce(columns, j);
        }
    }

    public int Width { get; }

    public bool IsNeeded { get; }

    /// <summary>At j * <see cref="Width"/> + k, how much of conditioned column k is taken from term j.</summary>
    public double[] Multiples { get; }

    /// <summary>The upper triangular matrix, row after row, that turns the conditioned columns' coefficients into the terms'.</summary>
    public double[] ToTerms()
    {
        double[] matrix = new double[Width * Width];
        for (int column = 0; column < Width; column++)
        {
            matrix[(column * Width) + column] = 1;
            for (int row = column - 1; row >= 0; row--)
            {
                for (int j = row + 1; j <= column; j++)
                {
                    matrix[(row * Width) + column] -= Multiples[(j * Width) + row] * matrix[(j * Width) + column];
                }
            }
        }

        return matrix;
    }

    /// <summary>The pilot's conditioned columns.</summary>
    public Design OfPilot()
    {
        if (!IsNeeded)
        {
            return terms;
        }

        var columns = new List<double[]>();
        for (int j = 0; j < Width; j++)
        {
            columns.Add([.. terms.Columns[j].Values]);
            for (int k = 0; k < j; k++)
            {
                Vectors.AddScaled(columns[j], -Multiples[(j * Width) + k], columns[k]);
            }
        }

        return Design.Of(terms.Rows, columns);
    }

    /// <summary>Rounds each multiple so that it leaves of the earlier column less than a sixteenth of what is new in this one.</summary>
    private void Reduce(double[][] columns, int j)
    {
        double[] column = columns[j];
        for (int k = j - 1; k >= 0; k--)
        {
            double grain = Math.ScaleB(1, Math.ILogB(1.1 * column[j] / columns[k][k]) - 4);
            double multiple = Multiples[(j * Width) + k] = Math.Round(column[k] / columns[k][k] / grain) * grain;
            for (int i = 0; i <= k; i++)
            {
                column[i] = Math.FusedMultiplyAdd(-multiple, columns[k][i], column[i]);
            }
        }
    }
}
