using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Dtr.Gpu;

/// <summary>The operations that are not one instruction of the portable vector types. Emitted kernels call these.</summary>
internal static unsafe class VectorFallbacks
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> MultiplyLow(Vector128<ulong> a, Vector128<ulong> b) =>
        AdvSimd.IsSupported
            ? AdvSimd.MultiplyWideningLower(AdvSimd.ExtractNarrowingLower(a), AdvSimd.ExtractNarrowingLower(b))
            : (a & Vector128.Create((ulong)uint.MaxValue)) * (b & Vector128.Create((ulong)uint.MaxValue));

    public static Vector256<ulong> MultiplyLow(Vector256<ulong> a, Vector256<ulong> b) =>
        Vector256.Create(MultiplyLow(a.GetLower(), b.GetLower()), MultiplyLow(a.GetUpper(), b.GetUpper()));

    public static Vector512<ulong> MultiplyLow(Vector512<ulong> a, Vector512<ulong> b) =>
        Vector512.Create(MultiplyLow(a.GetLower(), b.GetLower()), MultiplyLow(a.GetUpper(), b.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Tally(nint start, Vector128<double> slots, Vector128<double> amounts) =>
        TallyPair((double*)start, 2, slots, amounts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Tally(nint start, Vector256<double> slots, Vector256<double> amounts) =>
        TallyFour((double*)start, 4, slots, amounts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Tally(nint start, Vector512<double> slots, Vector512<double> amounts)
    {
        TallyFour((double*)start, 8, slots.GetLower(), amounts.GetLower());
        TallyFour((double*)start + 4, 8, slots.GetUpper(), amounts.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TallyFour(double* lanes, int width, Vector256<double> slots, Vector256<double> amounts)
    {
        TallyPair(lanes, width, slots.GetLower(), amounts.GetLower());
        TallyPair(lanes + 2, width, slots.GetUpper(), amounts.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TallyPair(double* lanes, int width, Vector128<double> slots, Vector128<double> amounts)
    {
        lanes[double.ConvertToIntegerNative<long>(slots.ToScalar()) * width] += amounts.ToScalar();
        lanes[(double.ConvertToIntegerNative<long>(slots.GetElement(1)) * width) + 1] += amounts.GetElement(1);
    }
}
