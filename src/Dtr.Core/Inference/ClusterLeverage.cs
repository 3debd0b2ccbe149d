using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Dtr.Core;

/// <summary>
/// Mancl and DeRouen's (2001) correction, which is HC3 for clusters. A cluster pulls the fit toward itself, so its score s is
/// replaced by (I - H)⁻¹ s, where H is its share of the information.
/// </summary>
internal static class ClusterLeverage
{
    /// <summary>A cluster with a coefficient of its own makes I - H singular, in a direction in which its score is 0.</summary>
    private const double Ridge = 1e-7;

    /// <param name="totals">Each cluster's score.</param>
    /// <param name="members">Each cluster's rows.</param>
    /// <param name="instruments">The weighted instruments, whose products with <paramref name="derivatives"/> sum to the information.</param>
    /// <param name="derivatives">The derivatives of the fitted values.</param>
    /// <param name="bread">The inverse of the information.</param>
    public static Design Inflate(Design totals, int[][] members, Design instruments, Design derivatives, Matrix<double> bread)
    {
        double[][] columns = [.. totals.Columns.Select(column => column.ToArray())];
        for (int cluster = 0; cluster < members.Length && columns.Length > 0; cluster++)
        {
            Matrix<double> leverage = instruments.Take(members[cluster]).Cross(derivatives.Take(members[cluster])) * bread;
            Matrix<double> identity = Matrices.Identity(columns.Length);
            LU<double> solver = (((1 + Ridge) * identity) - leverage).LU();
            Vector<double> score = Vector<double>.Build.Dense(columns.Length, term => columns[term][cluster]);

            // One step of refinement removes the ridge's bias.
            Vector<double> inflated = solver.Solve(score + (Ridge * solver.Solve(score)));
            for (int term = 0; term < columns.Length; term++)
            {
                columns[term][cluster] = inflated[term];
            }
        }

        return Design.Of(members.Length, columns);
    }
}
