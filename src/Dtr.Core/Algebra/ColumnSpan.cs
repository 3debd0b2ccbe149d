using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>The span of some columns, by Gram-Schmidt. It holds any column whose relative residual is below the tolerance.</summary>
internal sealed class ColumnSpan(int size, double tolerance)
{
    /// <summary>A weight that contributes less than this fraction of a column's norm is rounding error.</summary>
    public const double NegligibleWeight = 1e-8;

    private readonly List<Vector<double>> directions = [];
    private readonly List<double[]> coordinates = [];
    private readonly List<(int Place, double Length)> columns = [];

    /// <summary>For each candidate, whether it is outside the span of a design and the earlier candidates. A spline in x spans x.</summary>
    /// <param name="known">The design.</param>
    /// <param name="candidates">The columns in question.</param>
    /// <param name="included">1 for the patients who count, and 0 for the others.</param>
    public static bool[] Extends(Design known, Design candidates, double[] included)
    {
        const double Negligible = 1e-6;
        Design all = Design.Join(known.Rows, known, candidates).Scaled(included);

        // R of the QR decomposition has the same inner products as the design, in far fewer rows.
        Matrix<double> triangle = all.Triangle(all.Width);
        var span = new ColumnSpan(all.Width, Negligible);
        bool[] extends = [.. Enumerable.Range(0, all.Width).Select(index => span.TryAdd(triangle.Column(index), index) is null)];
        return extends[known.Width..];
    }

    /// <summary>Adds a column at a place and gives null; or, if it lies in the span, gives its weight on each earlier place.</summary>
    public double[]? TryAdd(Vector<double> column, int place)
    {
        double length = column.L2Norm();
        double[] along = new double[size];

        // Reorthogonalises once, to remove the first pass's rounding error.
        for (int pass = 0; pass < 2; pass++)
        {
            foreach ((int k, Vector<double> direction) in directions.Index())
            {
                double share = direction.DotProduct(column);
                along[k] += share;
                column -= share * direction;
            }
        }

        double left = column.L2Norm();
        if (left <= tolerance * length && double.IsFinite(length))
        {
            return Weights(along, length, place);
        }

        along[directions.Count] = left;
        directions.Add(column / left);
        coordinates.Add(along);
        columns.Add((place, length));
        return null;
    }

    private double[] Weights(double[] along, double length, int places)
    {
        double[] weights = new double[places];
        for (int k = directions.Count - 1; k >= 0; k--)
        {
            double weight = along[k] / coordinates[k][k];
            for (int earlier = 0; earlier < k; earlier++)
            {
                along[earlier] -= weight * coordinates[k][earlier];
            }

            bool isRounding = Math.Abs(weight) * columns[k].Length < NegligibleWeight * length;
            weights[columns[k].Place] = isRounding ? 0 : weight;
        }

        return weights;
    }
}
