using System.Numerics;

namespace Dtr.Gpu.Tests;

/// <summary>Solves the normal equations in whole numbers, so the only rounding is that of the answer.</summary>
internal static class ExactLeastSquares
{
    private const int FractionBits = 200;

    public static double[] Solve(double[][] columns, double[] response)
    {
        BigInteger[][] whole =
        [
            .. columns
                .Append(response)
                .Select(column => column.Select(x => new BigInteger(Math.ScaleB(x, FractionBits))).ToArray()),
        ];
        BigInteger[][] rows =
        [
            .. whole[..^1]
                .Select(left => whole.Select(right => left.Zip(right, BigInteger.Multiply).Aggregate(BigInteger.Add)).ToArray()),
        ];

        // Bareiss's elimination: every division is exact.
        BigInteger previous = 1;
        for (int step = 0; step < rows.Length; step++)
        {
            BigInteger[] pivot = rows[step];
            rows =
            [
                .. rows.Select(row =>
                    row == pivot ? row : row.Select((x, j) => ((x * pivot[step]) - (row[step] * pivot[j])) / previous).ToArray()
                ),
            ];
            previous = pivot[step];
        }

        return [.. rows.Select((row, i) => Math.ScaleB((double)((row[^1] << FractionBits) / row[i]), -FractionBits))];
    }
}
