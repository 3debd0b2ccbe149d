using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Core's <see cref="RandomStream"/> for every lane at once. Only the low 32 bits of each word count.</summary>
internal readonly record struct LaneRandom(Bits FirstKey, Bits SecondKey, Bits Replicate, Bits Purpose)
{
    private const ulong One = 0x3FF0000000000000;

    /// <summary>A seed as two numbers, for the shared buffer.</summary>
    public static double[] Split(long seed) => [(uint)seed, (uint)(seed >> 32)];

    /// <summary>The streams of the seed whose halves are in the shared buffer at <paramref name="seedAt"/>.</summary>
    public static LaneRandom Of(int seedAt, Real replicate, Bits purpose) =>
        new(Bits.LowWord(Shared.Real(seedAt)), Bits.LowWord(Shared.Real(seedAt + 1)), Bits.LowWord(replicate), purpose);

    /// <summary>One Philox block, as words A and B in one number and C and D in another.</summary>
    public (Bits First, Bits Second) Block(Bits pair, Bits variable)
    {
        (Bits a, Bits b, Bits c, Bits d) = (Replicate, pair, variable, Purpose);
        for (uint round = 0; ; round++)
        {
            Bits firstKey = FirstKey + unchecked(round * Philox.FirstKeyStep);
            Bits secondKey = SecondKey + unchecked(round * Philox.SecondKeyStep);
            Bits first = Bits.MultiplyLow(a, Philox.FirstMultiplier);
            Bits second = Bits.MultiplyLow(c, Philox.SecondMultiplier);
            if (round == Philox.Rounds - 1)
            {
                // The last products already hold their words side by side.
                return (second ^ ((b ^ firstKey) << 32), first ^ ((d ^ secondKey) << 32));
            }

            (a, b, c, d) = (Mix(b, firstKey, second >> 32), second, Mix(d, secondKey, first >> 32), first);
        }
    }

    /// <summary>The uniforms at positions 2 * <paramref name="pair"/> and the next.</summary>
    public (Real Even, Real Odd) Uniforms(Integer pair, Bits variable)
    {
        (Bits first, Bits second) = Block(pair.Bits, variable);
        return (ToUniform(first), ToUniform(second));
    }

    /// <summary>Box-Muller's radius, from the uniform at an even position.</summary>
    public static Real Radius(Real even) => Real.Sqrt(Elementary.LogOfPositive(even, -2));

    /// <summary>Box-Muller's two standard normals, from its radius and the uniform at the odd position.</summary>
    public static (Real Even, Real Odd) Normals(Real radius, Real odd)
    {
        (Real sine, Real cosine) = Elementary.SinCosPi(odd + odd, radius);
        return (cosine, sine);
    }

    /// <summary>The first rounds have words that are the same for every patient, and those are combined once, outside the loop.</summary>
    private static Bits Mix(Bits word, Bits key, Bits high) =>
        (high.Node.Home?.Depth ?? 0) < (word.Node.Home?.Depth ?? 0) ? high ^ key ^ word : word ^ key ^ high;

    private static Real ToUniform(Bits word) => ((word >> 12) | One).Real - (1 - (1.0 / (1L << 53)));
}
