using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dtr.Core;

/// <summary>Arithmetic on arrays with an element for each patient. The vector width is fixed, so every machine sums in one order.</summary>
internal static class Vectors
{
    private const int Width = 4;

    public static double[] Of(int length, Func<int, double> element)
    {
        double[] result = GC.AllocateUninitializedArray<double>(length);
        for (int i = 0; i < length; i++)
        {
            result[i] = element(i);
        }

        return result;
    }

    public static double[] Filled(int length, double value)
    {
        double[] result = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(result, value);
        return result;
    }

    /// <summary>The offset of each of some consecutive blocks, followed by their total width.</summary>
    public static int[] Starts(IEnumerable<int> widths)
    {
        int end = 0;
        return [0, .. widths.Select(width => end += width)];
    }

    public static double[] Times(this double[] a, double[] b)
    {
        double[] result = [.. a];
        Multiply(result, b);
        return result;
    }

    public static double[] Plus(this double[] a, double[] b, double factor = 1)
    {
        double[] result = [.. a];
        AddScaled(result, factor, b);
        return result;
    }

    public static double[] Minus(this double[] a, double[] b) => a.Plus(b, -1);

    public static double Total(this double[] values)
    {
        // Four running sums, so that each addition need not wait for the last.
        (double first, double second, double third, double fourth) = (0, 0, 0, 0);
        int i = 0;
        for (; i + 3 < values.Length; i += 4)
        {
            (first, second, third, fourth) = (
                first + values[i],
                second + values[i + 1],
                third + values[i + 2],
                fourth + values[i + 3]
            );
        }

        for (; i < values.Length; i++)
        {
            first += values[i];
        }

        return first + second + (third + fourth);
    }

    /// <summary>Kish's effective size: how many equal weights would be as informative.</summary>
    public static double EffectiveSize(this double[] weights) => Math.Pow(weights.Total() / Norm(weights), 2);

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> x = Blocks(a);
        ReadOnlySpan<Vector256<double>> y = Blocks(b)[..x.Length];
        Vector256<double> first = default,
            second = default,
            third = default,
            fourth = default;
        int block = 0;
        for (; block + 3 < x.Length; block += 4)
        {
            first += x[block] * y[block];
            second += x[block + 1] * y[block + 1];
            third += x[block + 2] * y[block + 2];
            fourth += x[block + 3] * y[block + 3];
        }

        return Finish(first + second + (third + fourth), a, b, block * Width);
    }

    /// <summary>Adds the product of <paramref name="a"/> with each of <paramref name="others"/> to its sum. Four at a time read it once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(Span<double> sums, double[] a, ReadOnlySpan<double[]> others)
    {
        ReadOnlySpan<Vector256<double>> x = Blocks(a);
        int next = 0;
        for (; next + 3 < others.Length; next += 4)
        {
            ReadOnlySpan<Vector256<double>> y0 = Blocks(others[next])[..x.Length],
                y1 = Blocks(others[next + 1])[..x.Length];
            ReadOnlySpan<Vector256<double>> y2 = Blocks(others[next + 2])[..x.Length],
                y3 = Blocks(others[next + 3])[..x.Length];
            Vector256<double> first = default,
                second = default,
                third = default,
                fourth = default;
            for (int block = 0; block < x.Length; block++)
            {
                Vector256<double> common = x[block];
                first += common * y0[block];
                second += common * y1[block];
                third += common * y2[block];
                fourth += common * y3[block];
            }

            sums[next] += Finish(first, a, others[next], x.Length * Width);
            sums[next + 1] += Finish(second, a, others[next + 1], x.Length * Width);
            sums[next + 2] += Finish(third, a, others[next + 2], x.Length * Width);
            sums[next + 3] += Finish(fourth, a, others[next + 3], x.Length * Width);
        }

        for (; next < others.Length; next++)
        {
            sums[next] += Dot(a, others[next]);
        }
    }

    /// <summary>target += factor * source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> y = Blocks(source)[..x.Length];
        for (int block = 0; block < x.Length; block++)
        {
            x[block] += y[block] * factor;
        }

        for (int i = x.Length * Width; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>target *= source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> source)
    {
        Span<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> y = Blocks(source)[..x.Length];
        for (int block = 0; block < x.Length; block++)
        {
            x[block] *= y[block];
        }

        for (int i = x.Length * Width; i < target.Length; i++)
        {
            target[i] *= source[i];
        }
    }

    /// <summary>target = source + shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shift(ReadOnlySpan<double> source, double shift, Span<double> target)
    {
        Span<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> y = Blocks(source)[..x.Length];
        for (int block = 0; block < x.Length; block++)
        {
            x[block] = y[block] + Vector256.Create(shift);
        }

        for (int i = x.Length * Width; i < target.Length; i++)
        {
            target[i] = source[i] + shift;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Blocks(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);

    /// <summary>The sum of a vector's elements, and of the products from <paramref name="rest"/> on that did not fill one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Finish(Vector256<double> sums, ReadOnlySpan<double> a, ReadOnlySpan<double> b, int rest)
    {
        double sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (int i = rest; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
