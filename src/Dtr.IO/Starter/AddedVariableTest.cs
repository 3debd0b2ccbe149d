using Dtr.Core;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.IO;

/// <summary>Tests whether columns add to a least-squares fit, without fitting it again for each.</summary>
internal sealed class AddedVariableTest
{
    /// <summary>A column is taken to be in the fit already when this little of its length is left.</summary>
    private const double Negligible = 1e-9;

    private readonly List<double[]> basis = [];
    private readonly double[] leverages;
    private readonly double[]? scales;
    private readonly int patients;

    /// <param name="rows">The number of patients.</param>
    /// <param name="columns">The columns of the fit.</param>
    /// <param name="weights">Each patient's weight in it; null if they are equal.</param>
    public AddedVariableTest(int rows, IEnumerable<double[]> columns, double[]? weights = null)
    {
        scales = weights is null ? null : Array.ConvertAll(weights, Math.Sqrt);
        patients = weights?.Count(weight => weight > 0) ?? rows;
        basis.AddRange(Orthonormal(columns.Select(Scaled), []));
        leverages = Leverages(new double[rows], basis);
    }

    /// <summary>Roughly the multiplications so far.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// The p-value of <paramref name="tested"/> once <paramref name="adjusted"/> is in the fit too. It is the larger of the F test's,
    /// which needs a constant variance, and the HC3 Wald test's, which needs many patients behind each column.
    /// </summary>
    public double PValue(double[] response, IEnumerable<double[]> adjusted, IEnumerable<double[]> tested)
    {
        response = Scaled(response);
        List<double[]> known = [.. Orthonormal(adjusted.Select(Scaled), basis)];
        List<double[]> added = [.. Orthonormal(tested.Select(Scaled), [.. basis, .. known])];
        int freedom = patients - basis.Count - known.Count - added.Count;
        if (added.Count == 0 || freedom < 1)
        {
            return 1;
        }

        double[] residuals = Residual(response, [.. basis, .. known]);
        double[] coefficients = [.. added.Select(column => Vectors.Dot(column, residuals))];
        residuals = Residual(residuals, added);
        double explained = Vectors.Dot(coefficients, coefficients);
        double unexplained = Vectors.Dot(residuals, residuals);
        if (!(explained > Negligible * Vectors.Dot(response, response)))
        {
            return 1;
        }

        double classical = SpecialFunctions.BetaRegularized(
            freedom / 2.0,
            added.Count / 2.0,
            unexplained / (unexplained + explained)
        );
        if (classical > 0.1)
        {
            return classical;
        }

        double[] own = Leverages(leverages, [.. known, .. added]);
        Design scores = Design
            .Of(response.Length, added)
            .Scaled(Vectors.Of(own.Length, row => residuals[row] / Math.Max(1 - own[row], 0.01)));
        Matrix<double> variance = scores.Cross(scores);
        double wald = variance.TrySolve(coefficients) is { } solved ? Vectors.Dot(solved, coefficients) : double.NaN;
        return double.IsFinite(wald) && wald > 0
            ? Math.Max(classical, SpecialFunctions.GammaUpperRegularized(added.Count / 2.0, wald / 2))
            : classical;
    }

    private static double[] Leverages(double[] sofar, List<double[]> orthonormal) =>
        orthonormal.Aggregate(sofar, (sum, column) => sum.Plus(column.Times(column)));

    private double[] Scaled(double[] column) => scales is null ? column : column.Times(scales);

    private IEnumerable<double[]> Orthonormal(IEnumerable<double[]> columns, List<double[]> against)
    {
        List<double[]> all = [.. against];
        foreach (double[] column in columns)
        {
            double[] left = Residual(column, all);
            double length = Vectors.Norm(left);
            if (length > Negligible * Vectors.Norm(column))
            {
                all.Add(Array.ConvertAll(left, value => value / length));
            }
        }

        return all.Skip(against.Count);
    }

    private double[] Residual(double[] column, List<double[]> orthonormal)
    {
        double[] left = [.. column];
        foreach (double[] direction in orthonormal)
        {
            Vectors.AddScaled(left, -Vectors.Dot(left, direction), direction);
        }

        Work += 2.0 * left.Length * (orthonormal.Count + 1);
        return left;
    }
}
