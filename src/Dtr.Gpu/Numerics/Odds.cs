namespace Dtr.Gpu;

/// <summary>
/// exp(x) as a ratio, <paramref name="For"/> to <paramref name="Against"/>. A Padé approximant is half as long as a polynomial,
/// and its division is the one that turns odds into a probability, or none at all in a draw. Log odds beyond 690 count as 690.
/// </summary>
internal readonly record struct Odds(Real For, Real Against)
{
    public Real Ratio => For / Against;

    /// <summary>To a relative 1e-15 for moderate x. NaN gives an <see cref="Against"/> of NaN.</summary>
    public static Odds FromLog(Real x)
    {
        (Real rest, Bits scale) = Reduce(x);
        Real square = rest * rest;
        Real even = Real.Fma(Real.Fma(square, 30, 3360), square, 30240);
        Real odd = Real.Fma(square + 420, square, 15120);
        return Scale(Real.Fma(rest, odd, even), Real.Fma(-rest, odd, even), scale);
    }

    /// <summary>To a relative 1e-5: enough for the first steps of an iteration.</summary>
    public static Odds Roughly(Real x)
    {
        (Real rest, Bits scale) = Reduce(x);
        Real even = Real.Fma(rest, rest, 12);
        return Scale(Real.Fma(rest, 6, even), Real.Fma(rest, -6, even), scale);
    }

    /// <summary>An outcome of 0 or 1 less its probability, with full relative accuracy however small that is.</summary>
    public Real Residual(Real outcome) => Real.Fma(outcome, Against, Real.Fma(outcome, For, -For)) / (For + Against);

    /// <summary>Whether a uniform draw falls below the probability.</summary>
    public Mask Happens(Real uniform) => uniform * (For + Against) < For;

    private static (Real Reduced, Bits Scale) Reduce(Real x)
    {
        Real bounded = Elementary.Clamp(x, -690, 690);
        Real shifted = Real.Fma(bounded, Elementary.Log2E, Elementary.Rounder);
        return (Real.Fma(shifted - Elementary.Rounder, -Elementary.Ln2, bounded), shifted.Bits << 52);
    }

    private static Odds Scale(Real above, Real below, Bits scale) => new((above.Bits + scale).Real, below);
}
