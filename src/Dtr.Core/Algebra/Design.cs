using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>A column of a design, whose element i is (Values[i] - Centre) * Scale[i]. Values are finite for every patient.</summary>
internal readonly record struct Regressor(double[] Values, double Centre = 0, double[]? Scale = null)
{
    public double this[int row] => (Values[row] - Centre) * (Scale?[row] ?? 1);

    public double[] ToArray()
    {
        double[] elements = new double[Values.Length];
        Fill(0, elements);
        return elements;
    }

    public void Fill(int start, Span<double> target)
    {
        Vectors.Shift(Values.AsSpan(start, target.Length), -Centre, target);
        if (Scale is not null)
        {
            Vectors.Multiply(target, Scale.AsSpan(start));
        }
    }
}

/// <summary>
/// A tall matrix with a row for each patient. It shares its arrays with the data and with other designs, and is only ever
/// written out a block of rows at a time, so a million patients cost little more memory than their table.
/// </summary>
internal sealed class Design(int rows, IReadOnlyList<Regressor> columns)
{
    private const int BlockRows = 256;

    public int Rows => rows;

    public int Width => columns.Count;

    public IReadOnlyList<Regressor> Columns => columns;

    public static Design Of(int rows, params IEnumerable<double[]> columns) =>
        new(rows, [.. columns.Select(column => new Regressor(column))]);

    public static Design Join(int rows, params IEnumerable<Design> parts) =>
        new(rows, [.. parts.SelectMany(part => part.Columns)]);

    public Design Take(int[] chosen) => Of(chosen.Length, columns.Select(column => Array.ConvertAll(chosen, row => column[row])));

    public Design Slice(int first, int count) => new(rows, [.. columns.Skip(first).Take(count)]);

    public Design Only(IEnumerable<int> places) => new(rows, [.. places.Select(place => columns[place])]);

    /// <summary>Each row times its factor.</summary>
    public Design Scaled(double[] factors)
    {
        var products = new Dictionary<double[], double[]>();
        return new(
            rows,
            [.. columns.Select(column => column with { Scale = column.Scale is { } scale ? Product(scale) : factors })]
        );

        double[] Product(double[] scale) =>
            products.TryGetValue(scale, out double[]? known) ? known : products[scale] = scale.Times(factors);
    }

    /// <summary>Each column plus that of another design.</summary>
    public Design Plus(Design other) => Of(rows, columns.Zip(other.Columns, (own, added) => own.ToArray().Plus(added.ToArray())));

    /// <summary>X b.</summary>
    public double[] Times(IReadOnlyList<double> coefficients)
    {
        double[] result = new double[rows];
        double[] buffer = new double[Math.Min(rows, BlockRows)];
        for (int start = 0; start < rows; start += BlockRows)
        {
            Span<double> block = buffer.AsSpan(0, Math.Min(BlockRows, rows - start));
            for (int column = 0; column < Width; column++)
            {
                if (coefficients[column] != 0)
                {
                    columns[column].Fill(start, block);
                    Vectors.AddScaled(result.AsSpan(start, block.Length), coefficients[column], block);
                }
            }
        }

        return result;
    }

    /// <summary>The sum of each column.</summary>
    public double[] Totals()
    {
        double[] totals = new double[Width];
        foreach (double[][] block in Blocks())
        {
            for (int column = 0; column < Width; column++)
            {
                totals[column] += block[column].Total();
            }
        }

        return totals;
    }

    /// <summary>X'Y. With Y the same design, half the work is saved.</summary>
    public Matrix<double> Cross(Design other)
    {
        bool symmetric = ReferenceEquals(this, other);
        double[][] sums = [.. Enumerable.Range(0, Width).Select(_ => new double[other.Width])];
        foreach (double[][] block in (symmetric ? this : Join(rows, this, other)).Blocks())
        {
            for (int a = 0; a < Width; a++)
            {
                int first = symmetric ? a : 0;
                Vectors.AddDots(sums[a].AsSpan(first), block[a], block.AsSpan(symmetric ? a : Width));
            }
        }

        return Matrix<double>.Build.Dense(Width, other.Width, (a, b) => symmetric && b < a ? sums[b][a] : sums[a][b]);
    }

    /// <summary>For each row, x' M y.</summary>
    public double[] RowForms(Matrix<double> middle, Design other)
    {
        double[] result = new double[rows];
        int start = 0;
        foreach (double[][] block in Join(rows, this, other).Blocks())
        {
            double[] combined = new double[Math.Min(BlockRows, rows - start)];
            for (int a = 0; a < Width; a++)
            {
                Array.Clear(combined);
                for (int b = 0; b < other.Width; b++)
                {
                    Vectors.AddScaled(combined, middle[a, b], block[Width + b]);
                }

                Vectors.Multiply(combined, block[a]);
                Vectors.AddScaled(result.AsSpan(start, combined.Length), 1, combined);
            }

            start += BlockRows;
        }

        return result;
    }

    /// <summary>
    /// The first <paramref name="leading"/> rows of R in X = QR, by Householder reflections that fold in a block at a time.
    /// Their later columns are those columns of X in the orthonormal basis of the leading ones.
    /// </summary>
    public Matrix<double> Triangle(int leading)
    {
        double[,] r = new double[leading, Width];
        double[] products = new double[Width];
        foreach (double[][] block in Blocks())
        {
            for (int pivot = 0; pivot < leading; pivot++)
            {
                Absorb(r, block, pivot, products);
            }
        }

        return Matrix<double>.Build.DenseOfArray(r);
    }

    private static void Absorb(double[,] r, double[][] block, int pivot, double[] products)
    {
        // Entries this small are what earlier reflections left of a zero, and dividing by them would overflow.
        const double Negligible = 1e-280;
        double[] below = block[pivot];
        Array.Clear(products);
        Vectors.AddDots(products.AsSpan(pivot), below, block.AsSpan(pivot));
        double squares = products[pivot];
        if (squares < Negligible)
        {
            return;
        }

        double length = Math.CopySign(Math.Sqrt((r[pivot, pivot] * r[pivot, pivot]) + squares), r[pivot, pivot]);
        double head = r[pivot, pivot] + length;
        r[pivot, pivot] = -length;
        for (int column = pivot + 1; column < block.Length; column++)
        {
            double along = ((head * r[pivot, column]) + products[column]) / (head * length);
            r[pivot, column] -= along * head;
            Vectors.AddScaled(block[column], -along, below);
        }
    }

    /// <summary>The rows a block at a time, as columns. The arrays are reused, and the caller may overwrite them.</summary>
    private IEnumerable<double[][]> Blocks()
    {
        double[][] block = new double[Width][];
        for (int start = 0; start < rows; start += BlockRows)
        {
            int length = Math.Min(BlockRows, rows - start);
            for (int column = 0; column < Width; column++)
            {
                block[column] = block[column]?.Length == length ? block[column] : new double[length];
                columns[column].Fill(start, block[column]);
            }

            yield return block;
        }
    }
}
