using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dtr.Gpu;

/// <summary>Turns callers' arrays, one for each lane, into slots whose lanes lie side by side. This is most of a small regression's time.</summary>
internal static class LanePacking
{
    /// <summary>The lanes that <see cref="Interleave"/> takes.</summary>
    public const int Quad = 4;

    /// <summary>Writes one lane's values to every <paramref name="stride"/>th place, and then zeros up to <paramref name="slots"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spread(ReadOnlySpan<double> values, Span<double> target, int stride, int slots)
    {
        for (int slot = 0; slot < slots; slot++)
        {
            target[slot * stride] = slot < values.Length ? values[slot] : 0;
        }
    }

    /// <summary>Writes four neighbouring lanes of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Interleave(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> d,
        Span<double> target,
        int stride
    )
    {
        target = target[..(((a.Length - 1) * stride) + Quad)];
        ref double start = ref MemoryMarshal.GetReference(target);

        // Only whole pairs of slots that all four lanes have are loaded, since the loads are unchecked.
        int shortest = Math.Min(Math.Min(a.Length, b.Length), Math.Min(c.Length, d.Length));
        int slot = 0;
        for (; Avx.IsSupported && slot + 2 <= shortest; slot += 2)
        {
            Vector256<double> even = Vector256.Create(Pair(a, slot), Pair(c, slot));
            Vector256<double> odd = Vector256.Create(Pair(b, slot), Pair(d, slot));
            Avx.UnpackLow(even, odd).StoreUnsafe(ref start, (nuint)(slot * stride));
            Avx.UnpackHigh(even, odd).StoreUnsafe(ref start, (nuint)((slot + 1) * stride));
        }

        for (; slot < a.Length; slot++)
        {
            Span<double> lanes = target.Slice(slot * stride, Quad);
            (lanes[0], lanes[1], lanes[2], lanes[3]) = (a[slot], b[slot], c[slot], d[slot]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Pair(ReadOnlySpan<double> values, int slot) =>
        Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)slot);
}
