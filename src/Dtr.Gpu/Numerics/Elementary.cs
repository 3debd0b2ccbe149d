namespace Dtr.Gpu;

/// <summary>
/// Elementary functions from exactly rounded operations, so that every back end agrees to the bit.
/// The polynomials are Chebyshev interpolants, lowest power first, accurate to rounding over the reduced range.
/// </summary>
internal static class Elementary
{
    /// <summary>Adding this to a number below 2^51 rounds it to a whole one, which the low bits of the sum then hold.</summary>
    public const double Rounder = 6755399441055744;

    public const double Log2E = 1.4426950408889634;
    public const double Ln2 = 0.6931471805599453;

    private const double Ln2Rest = 2.3190468138462996e-17;
    private const double InversePi = 0.3183098861837907;
    private const double InversePiRest = -1.9678676675182486e-17;
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const double AllWhole = 1L << 52;

    // (exp(r) - 1 - r) / r^2 for |r| up to ln(2) / 2.
    private static readonly double[] ExpSeries =
    [
        0.5000000000000001,
        0.16666666666666669,
        0.04166666666662413,
        0.008333333333330062,
        0.0013888888917213717,
        0.00019841269863053618,
        2.4801521295954376e-05,
        2.7557268459997064e-06,
        2.7620088445409746e-07,
        2.510038549551032e-08,
    ];

    // 2 atanh(s) / s in s^2, for |s| up to 3 - 2 sqrt(2).
    private static readonly double[] LogSeries =
    [
        2,
        0.666666666666667,
        0.3999999999989889,
        0.28571428626253836,
        0.22222211089379496,
        0.1818289243253687,
        0.15331611722055008,
        0.14617807153417325,
    ];

    // sin(pi t) / t and cos(pi t) in t^2, for |t| up to a half.
    private static readonly double[] SineSeries =
    [
        3.1415926535897927,
        -5.1677127800497855,
        2.5501640398618677,
        -0.599264528825224,
        0.08214587881631043,
        -0.0073703643265304155,
        0.0004659870158043378,
        -2.113362735205297e-05,
    ];

    private static readonly double[] CosineSeries =
    [
        1,
        -4.934802200544679,
        4.058712126416736,
        -1.3352627688518803,
        0.2353306302721577,
        -0.02580689002587539,
        0.001929562652479866,
        -0.00010458286368326585,
        4.166399462726949e-06,
    ];

    // pnorm(-x) exp(x^2 / 2) (x + 5) in (x - 5) / (x + 5), for x from 0 to 40.
    private static readonly double[] TailSeries =
    [
        0.769193049750063,
        -0.6653825028900567,
        0.49530561596997386,
        -0.31353315667129955,
        0.16502036617051113,
        -0.06911863870640436,
        0.020795066797416595,
        -0.0029933767701593532,
        -0.0007978693739469138,
        0.0005448990707733159,
        -5.937586780212169e-05,
        -4.976288868029808e-05,
        1.6681694446690882e-05,
        3.981274923141603e-06,
        -2.770264894685992e-06,
        -3.376318795644607e-07,
        4.343124300104718e-07,
        4.385236079192329e-08,
        -6.65400740125251e-08,
        -1.0623937439932971e-08,
        7.573702456952603e-09,
        2.2061860857956886e-09,
    ];

    public static Real Exp(Real x)
    {
        Real bounded = Clamp(x, -760, 720);
        Real shifted = Real.Fma(bounded, Log2E, Rounder);
        Real power = shifted - Rounder;
        Real rest = Real.Fma(power, -Ln2Rest, Real.Fma(power, -Ln2, bounded));
        Real series = Real.Fma(Real.Fma(Polynomial(rest, ExpSeries), rest, 1), rest, 1);

        // Scaling in two halves overflows and underflows as it should.
        Real half = Real.Fma(power, 0.5, Rounder);
        return series * PowerOfTwo(half) * PowerOfTwo(shifted - (half - Rounder));
    }

    public static Real Log(Real x)
    {
        Mask tiny = x < SmallestNormal;
        Real usual = LogOfNormal(Real.Select(tiny, x * (1L << 54), x), Real.Select(tiny, 54, 0));
        Real special = Real.Select(x.EqualTo(0), double.NegativeInfinity, Real.Select(x < 0, double.NaN, x));
        return Real.Select((x > 0) & (x < double.PositiveInfinity), usual, special);
    }

    /// <summary><paramref name="factor"/>, a power of two, times the logarithm of a number known to be positive, finite and normal.</summary>
    public static Real LogOfPositive(Real x, double factor = 1) => LogOfNormal(x, 0, factor);

    /// <summary>1 / (1 + exp(-x)).</summary>
    public static Real Expit(Real x) => 1 / (1 + Exp(-x));

    /// <summary>The sine and cosine of pi times <paramref name="halfTurns"/>, each multiplied by <paramref name="radius"/>.</summary>
    public static (Real Sine, Real Cosine) SinCosPi(Real halfTurns, Real radius)
    {
        Real shifted = halfTurns + Rounder;
        return Rotate(halfTurns - (shifted - Rounder), shifted, radius);
    }

    /// <summary>NaN beyond 2^52, where neighbouring numbers are a radian apart.</summary>
    public static (Real Sine, Real Cosine) SinCos(Real x)
    {
        Real shifted = Real.Fma(x, InversePi, Rounder);
        Real rest = Real.Fma(x, InversePiRest, Real.Fma(x, InversePi, Rounder - shifted));
        return Rotate(rest, shifted, Real.Select(Real.Abs(x) <= AllWhole, 1, double.NaN));
    }

    /// <summary>The standard normal distribution function, with full relative accuracy in the lower tail.</summary>
    public static Real Pnorm(Real x)
    {
        Real distance = Real.Min(40, Real.Abs(x));
        Real inverse = 1 / (distance + 5);
        Real square = distance * distance;
        Real density = Exp(-0.5 * square) * Real.Fma(Real.Fma(distance, distance, -square), -0.5, 1);
        Real tail = density * (Polynomial((distance - 5) * inverse, TailSeries) * inverse);
        return Real.Select(x.EqualTo(0), 0.5, Real.Select(x > 0, 1 - tail, tail));
    }

    /// <summary>x to the power y, with C's rules for the special cases.</summary>
    public static Real Power(Real x, Real y)
    {
        if (y.IsConstant && y.Node.RealValue is >= -16 and <= 16 and double exponent && double.IsInteger(exponent))
        {
            return exponent < 0 ? 1 / WholePower(x, (int)-exponent) : WholePower(x, (int)exponent);
        }

        Real size = Real.Abs(x);
        Mask whole = Real.Floor(y).EqualTo(y);
        Real result = Exp(y * Log(size));

        // Powers that are exact are compared and rounded, as in 2^dose == 8, so they must come out exact.
        result = Real.Select(whole & (y > 0) & Real.Floor(size).EqualTo(size) & (result < 1L << 44), Round(result), result);
        result = Real.Select(y.EqualTo(1), size, Real.Select(y.EqualTo(2), size * size, result));
        result = Real.Select(y.EqualTo(-1), 1 / size, Real.Select(y.EqualTo(0.5), Real.Sqrt(size), result));

        Mask odd = whole & !Real.Floor(y * 0.5).EqualTo(y * 0.5);
        result = Real.Select(size.EqualTo(1) & !y.IsNaN, 1, result);
        result = Real.Select(x < 0, Real.Select(odd, -result, Real.Select(whole | !x.IsFinite, result, double.NaN)), result);
        return Real.Select(y.EqualTo(0) | x.EqualTo(1), 1, result);
    }

    /// <summary>To the nearest whole number, and a half to the even one.</summary>
    public static Real Round(Real x)
    {
        Real size = Real.Abs(x);
        Real rounded = Real.Select(size < AllWhole, size + AllWhole - AllWhole, size);
        return Real.Select(x < 0, -rounded, rounded);
    }

    /// <summary>Keeps NaN.</summary>
    public static Real Clamp(Real x, double low, double high) => Real.Min(high, Real.Max(low, x));

    private static Real Polynomial(Real x, double[] coefficients, double factor = 1)
    {
        Real sum = coefficients[^1] * factor;
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            sum = Real.Fma(sum, x, coefficients[i] * factor);
        }

        return sum;
    }

    private static Real PowerOfTwo(Real shifted) => ((shifted.Bits + 1023UL) << 52).Real;

    /// <summary>The logarithm of x / 2^<paramref name="scaled"/>, from x = 2^k m with m between sqrt(1/2) and sqrt(2).</summary>
    private static Real LogOfNormal(Real x, Real scaled, double factor = 1)
    {
        const ulong RootHalf = 0x3FE6A09E667F3BCD;
        const ulong One = 0x3FF0000000000000;
        Bits moved = x.Bits + (One - RootHalf);
        Real mantissa = ((moved & 0x000FFFFFFFFFFFFFUL) + RootHalf).Real;
        Real ratio = (mantissa - 1) / (mantissa + 1);
        Real power = ((moved >> 52) | 0x4330000000000000UL).Real - (AllWhole + 1023) - scaled;
        return Real.Fma(ratio, Polynomial(ratio * ratio, LogSeries, factor), power * (Ln2 * factor));
    }

    /// <summary>Each whole half turn, counted in the low bits of <paramref name="shifted"/>, changes both signs.</summary>
    private static (Real Sine, Real Cosine) Rotate(Real rest, Real shifted, Real radius)
    {
        Real signed = (radius.Bits ^ (shifted.Bits << 63)).Real;
        Real square = rest * rest;
        return (Polynomial(square, SineSeries) * rest * signed, Polynomial(square, CosineSeries) * signed);
    }

    private static Real WholePower(Real x, int exponent)
    {
        if (exponent <= 1)
        {
            return exponent == 0 ? 1 : x;
        }

        Real half = WholePower(x, exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * x;
    }
}
