namespace Dtr.Trees;

/// <summary>One point of the tuning grid.</summary>
internal sealed record TreeSettings(int Leaves, double LearningRate, int Trees, int LeastInLeaf)
{
    /// <summary>Stumps fit additive functions, and need a faster rate. Larger trees are tried where there are patients to fill them.</summary>
    public static IEnumerable<TreeSettings> Grid(int patients)
    {
        int leastInLeaf = Math.Clamp(patients / 20, 2, 10);
        yield return new TreeSettings(Leaves: 2, LearningRate: 0.3, Trees: 300, leastInLeaf);
        if (patients >= 40)
        {
            yield return new TreeSettings(Leaves: 5, LearningRate: 0.1, Trees: 300, leastInLeaf);
        }

        if (patients >= 1000)
        {
            yield return new TreeSettings(Leaves: 16, LearningRate: 0.1, Trees: 150, leastInLeaf);
        }
    }
}
