namespace Dtr.Reports;

/// <summary>Equal bins, so that several samples can be counted alike. A value on an edge goes to the bin above it.</summary>
internal sealed record Histogram(double Start, double Width, int Count)
{
    public double End => Start + (Count * Width);

    /// <summary>About <paramref name="bins"/> bins of a round width that cover a range, with 0 on an edge.</summary>
    public static Histogram Covering(double least, double greatest, int bins)
    {
        double size = Math.Max(Math.Abs(least), Math.Abs(greatest));
        double rough =
            (
                greatest - least > 1e-10 * size ? greatest - least
                : size == 0 ? 1
                : size
            ) / bins;
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double width =
            power
            * (rough / power) switch
            {
                < 1.4 => 1,
                < 2.2 => 2,
                < 3.5 => 2.5,
                < 7 => 5,
                _ => 10,
            };
        double start = Math.Floor(least / width) * width;
        start = start > least ? start - width : start;
        return new Histogram(start, width, (int)((greatest - start) / width) + 1);
    }

    /// <summary>The number of values in each bin, times <paramref name="scale"/>. The last bin holds its upper edge too.</summary>
    public Bar[] Of(IEnumerable<double> values, double scale = 1)
    {
        var counts = new int[Count];
        foreach (double value in values)
        {
            if (value >= Start && value <= End)
            {
                counts[Math.Min((int)((value - Start) / Width), Count - 1)]++;
            }
        }

        return [.. counts.Select((count, bin) => new Bar(Start + (bin * Width), Start + ((bin + 1) * Width), scale * count))];
    }
}
