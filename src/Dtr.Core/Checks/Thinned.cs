namespace Dtr.Core;

/// <summary>Keeps a check cheap on a large file, since a pattern that matters shows among a few thousand patients.</summary>
internal static class Thinned
{
    /// <summary>At most so many rows, in order: one at random from each stretch, since a fixed step can fall in with alternating arms.</summary>
    public static int[] To(int most, int[] rows)
    {
        if (rows.Length <= most)
        {
            return rows;
        }

        var stream = new RandomStream(0, Purpose.Folds, 0, 0);
        int Start(int stretch) => (int)((long)stretch * rows.Length / most);
        return [.. Enumerable.Range(0, most).Select(own => rows[Start(own) + stream.Below(Start(own + 1) - Start(own), own)])];
    }
}
