namespace Dtr.Reports;

/// <summary>Picks a few items to stand for many, the same ones every time.</summary>
internal static class Thinning
{
    /// <summary>At most <paramref name="most"/> items at even steps, the first and the last among them.</summary>
    public static List<T> Evenly<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? [.. items]
            : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];
}
