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
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> y = MemoryMarshal.Cast<double, Vector256<double>>(b)[..x.Length];
        Vector256<double> first = default, second = default, third = default, fourth = default;
        int block = 0;
        for (; block + 3 < x.Length; block += 4)
        {
            first += x[block] * y[block];
            second += x[block + 1] * y[block + 1];
            third += x[block + 2] * y[block + 2];
            fourth += x[block + 3] * y[block + 3];
        }

        Vector256<double> all = first + second + (third + fourth);
        double sum = all[0] + all[1] + (all[2] + all[3]);
        for (int i = block * Width; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>target += factor * source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> y = MemoryMarshal.Cast<double, Vector256<double>>(source)[..x.Length];
        for (int block = 0; block < x.Length; block++)
        {
            x[block] += y[block] * factor;
        }

        for (int i = x.Length * Width; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    public static void Multiply(Span<double> target, ReadOnlySpan<double> source)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] *= source[i];
        }
    }
}
