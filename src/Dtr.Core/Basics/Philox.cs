namespace Dtr.Core;

/// <summary>The Philox4x32-10 counter-based generator of Salmon, Moraes, Dror and Shaw (2011).</summary>
internal static class Philox
{
    public const int Rounds = 10;
    public const uint FirstMultiplier = 0xD2511F53;
    public const uint SecondMultiplier = 0xCD9E8D57;
    public const uint FirstKeyStep = 0x9E3779B9;
    public const uint SecondKeyStep = 0xBB67AE85;

    /// <summary>Scrambles a counter. The low half of <paramref name="key"/> is the first key word.</summary>
    public static (uint A, uint B, uint C, uint D) Scramble(ulong key, uint a, uint b, uint c, uint d)
    {
        uint firstKey = (uint)key;
        uint secondKey = (uint)(key >> 32);
        for (int round = 0; round < Rounds; round++)
        {
            ulong first = (ulong)a * FirstMultiplier;
            ulong second = (ulong)c * SecondMultiplier;
            (a, b, c, d) = ((uint)(second >> 32) ^ b ^ firstKey, (uint)second, (uint)(first >> 32) ^ d ^ secondKey, (uint)first);
            firstKey += FirstKeyStep;
            secondKey += SecondKeyStep;
        }

        return (a, b, c, d);
    }
}
