namespace Dtr.Core;

/// <summary>Places a tree's threshold between two neighbouring values.</summary>
internal static class Thresholds
{
    /// <summary>A short value above one and at most the other: for times, a whole day where there is one.</summary>
    public static double Between(double low, double high, TimeKind time) =>
        time == TimeKind.None ? Numerals.Roundest(low, high) : Math.Min(high, Math.Floor((low + high) / 2) + 1);
}
