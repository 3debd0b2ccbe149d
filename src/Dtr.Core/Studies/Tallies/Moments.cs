using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>A sample's size, its mean, and its central sums of second to fourth powers, which avoid the cancellation of raw sums.</summary>
internal readonly record struct Moments(double Count, double Mean, double Squares, double Cubes, double Fourths)
{
    public double Variance => Squares / (Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> sample)
    {
        if (sample.IsEmpty)
        {
            return default;
        }

        double mean = MeanOf(sample);
        (double squares, double cubes, double fourths) = (0, 0, 0);
        foreach (double value in sample)
        {
            double deviation = value - mean;
            double square = deviation * deviation;
            squares += square;
            cubes += square * deviation;
            fourths += square * square;
        }

        return new Moments(sample.Length, mean, squares, cubes, fourths);
    }

    /// <summary>Summed about the first value, so that a constant sample has exactly that mean and no spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MeanOf(ReadOnlySpan<double> sample)
    {
        double origin = sample[0];
        double sum = 0;
        foreach (double value in sample)
        {
            sum += value - origin;
        }

        return origin + (sum / sample.Length);
    }

    /// <summary>The moments of both samples together, from the binomial expansion of each one's powers about the common mean.</summary>
    public Moments Join(Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        double count = Count + other.Count;
        double step = (other.Mean - Mean) / count;
        Moments left = About(-step * other.Count);
        Moments right = other.About(step * Count);
        return new Moments(
            count,
            Mean + (step * other.Count),
            left.Squares + right.Squares,
            left.Cubes + right.Cubes,
            left.Fourths + right.Fourths
        );
    }

    /// <summary>The sums of powers about a point that lies <paramref name="shift"/> below the mean.</summary>
    private Moments About(double shift)
    {
        double square = shift * shift;
        return this with
        {
            Squares = Squares + (Count * square),
            Cubes = Cubes + (3 * shift * Squares) + (Count * square * shift),
            Fourths = Fourths + (4 * shift * Cubes) + (6 * square * Squares) + (Count * square * square),
        };
    }
}
