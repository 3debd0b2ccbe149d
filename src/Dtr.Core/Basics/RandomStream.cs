namespace Dtr.Core;

/// <summary>What random numbers are for. Each purpose has streams of its own.</summary>
internal enum Purpose : uint
{
    Data = 0,
    ValuePatients = 1,
    Pilot = 2,
    Resample = 3,
    Folds = 4,
    NestedSeed = 5,
    BestSet = 6,
}

/// <summary>
/// The random numbers of one variable in one replicate. Each is a pure function of its position, so any can be replayed alone.
/// The Philox key is the seed, and the counter is (replicate, position / 2, variable, purpose): one block serves two positions.
/// </summary>
internal readonly record struct RandomStream(long Seed, Purpose Purpose, uint Replicate, uint Variable)
{
    /// <summary>A 52-bit uniform strictly between 0 and 1: words A and B at an even position, C and D at an odd one.</summary>
    public double Uniform(int position)
    {
        (uint a, uint b, uint c, uint d) = Block(position);
        return position % 2 == 0 ? ToUniform(a, b) : ToUniform(c, d);
    }

    /// <summary>A standard normal by Box-Muller: the cosine at an even position, the sine at an odd one.</summary>
    public double Normal(int position)
    {
        (uint a, uint b, uint c, uint d) = Block(position);
        double radius = Math.Sqrt(-2 * Math.Log(ToUniform(a, b)));
        double halfTurns = 2 * ToUniform(c, d);
        return radius * (position % 2 == 0 ? double.CosPi(halfTurns) : double.SinPi(halfTurns));
    }

    /// <summary>A whole number from 0 to <paramref name="count"/> - 1.</summary>
    public int Below(int count, int position) => (int)(Uniform(position) * count);

    /// <summary>A seed for random work nested inside this replicate.</summary>
    public long NextSeed()
    {
        (uint a, uint b, _, _) = Block(0);
        return (long)(((ulong)a << 32) | b);
    }

    private static double ToUniform(uint high, uint low) => (((((ulong)high << 32) | low) >> 12) + 0.5) / (1L << 52);

    private (uint A, uint B, uint C, uint D) Block(int position) =>
        Philox.Scramble((ulong)Seed, Replicate, (uint)position / 2, Variable, (uint)Purpose);
}
