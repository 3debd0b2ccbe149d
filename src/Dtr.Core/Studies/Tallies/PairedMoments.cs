using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>The size and means of a sample of pairs, and its sums of squares and products about those means.</summary>
internal readonly record struct PairedMoments(
    double Count,
    double MeanX,
    double MeanY,
    double SquaresX,
    double SquaresY,
    double Products
)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PairedMoments Of(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.IsEmpty)
        {
            return default;
        }

        double meanX = Moments.MeanOf(x);
        double meanY = Moments.MeanOf(y);
        (double squaresX, double squaresY, double products) = (0, 0, 0);
        for (int i = 0; i < x.Length; i++)
        {
            double deviationX = x[i] - meanX;
            double deviationY = y[i] - meanY;
            squaresX += deviationX * deviationX;
            squaresY += deviationY * deviationY;
            products += deviationX * deviationY;
        }

        return new PairedMoments(x.Length, meanX, meanY, squaresX, squaresY, products);
    }

    public PairedMoments Join(PairedMoments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        double count = Count + other.Count;
        double share = other.Count / count;
        double gapX = other.MeanX - MeanX;
        double gapY = other.MeanY - MeanY;
        return new PairedMoments(
            count,
            MeanX + (gapX * share),
            MeanY + (gapY * share),
            SquaresX + other.SquaresX + (gapX * gapX * Count * share),
            SquaresY + other.SquaresY + (gapY * gapY * Count * share),
            Products + other.Products + (gapX * gapY * Count * share)
        );
    }

    /// <summary>The standard error of <c>a * MeanX + b * MeanY</c>; not finite for fewer than two pairs.</summary>
    public double ErrorOf(double a, double b) =>
        Math.Sqrt(Math.Max(0, (a * a * SquaresX) + (2 * a * b * Products) + (b * b * SquaresY)) / (Count * (Count - 1)));
}
