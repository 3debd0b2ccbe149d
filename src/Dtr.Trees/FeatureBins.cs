namespace Dtr.Trees;

/// <summary>
/// A feature cut into bins of about equal counts. FastTree sees only the bins' numbers, which single precision holds exactly,
/// where it could not tell timestamps a minute apart.
/// </summary>
internal sealed class FeatureBins
{
    public const int Most = 255;

    private const int Fewest = 32;

    /// <summary>A leaf holds more patients than this, so finer bins would only cost time.</summary>
    private const int PatientsInBin = 8;

    private readonly double[] cuts;

    public FeatureBins(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        List<int> rises = [.. Enumerable.Range(1, sorted.Length - 1).Where(index => sorted[index] > sorted[index - 1])];
        int bins = Math.Clamp(sorted.Length / PatientsInBin, Fewest, Most);
        IEnumerable<int> chosen =
            rises.Count < bins ? rises : rises.DistinctBy(index => (long)index * (bins - 1) / sorted.Length);
        cuts = [.. chosen.Select(index => Between(sorted[index - 1], sorted[index]))];
    }

    public int Count => cuts.Length + 1;

    public int BinOf(double value)
    {
        int found = Array.BinarySearch(cuts, value);
        return found >= 0 ? found : ~found;
    }

    /// <summary>The threshold on the feature's own scale that parts the values as <paramref name="binThreshold"/> parts their bins.</summary>
    public double Threshold(double binThreshold) => cuts[(int)Math.Floor(binThreshold)];

    private static double Between(double low, double high)
    {
        double middle = (low / 2) + (high / 2);
        return middle >= low && middle < high ? middle : low;
    }
}
