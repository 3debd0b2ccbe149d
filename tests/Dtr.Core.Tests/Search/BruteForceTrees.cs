namespace Dtr.Core.Tests;

/// <summary>Tries every split and every order of the options, sharing nothing with the search. Its sums are exact for whole-number scores.</summary>
internal sealed class BruteForceTrees(ScoredPatients patients, int leastLeaf)
{
    private readonly Dictionary<(ulong Members, int Depth), (double Total, int Leaves)> known = [];
    private readonly int[][] orders = [.. Orders([.. Enumerable.Range(0, patients.Options)])];

    /// <summary>The greatest total, and the fewest leaves that reach it, for up to 64 patients.</summary>
    public (double Total, int Leaves) Best(int depth) =>
        Best([.. Enumerable.Range(0, patients.Weights.Length).Where(patient => patients.Weights[patient] > 0)], depth);

    private static IEnumerable<int[]> Orders(int[] options) =>
        options.Length == 1
            ? [options]
            : options.SelectMany(first => Orders([.. options.Except([first])]).Select(rest => rest.Prepend(first).ToArray()));

    private (double Total, int Leaves) Best(int[] members, int depth)
    {
        (ulong, int) key = (members.Aggregate(0UL, (set, patient) => set | (1UL << patient)), depth);
        if (!known.TryGetValue(key, out (double Total, int Leaves) best))
        {
            known[key] = best =
                depth == 0 ? (orders.Max(order => members.Sum(patient => Score(order, patient))), 1) : BestTree(members, depth);
        }

        return best;
    }

    private (double Total, int Leaves) BestTree(int[] members, int depth) =>
        patients
            .Features.SelectMany(feature => LeftSides(feature, members))
            .Where(left => Math.Min(left.Length, members.Length - left.Length) >= leastLeaf)
            .Select(left => (Left: Best(left, depth - 1), Right: Best([.. members.Except(left)], depth - 1)))
            .Select(sides => (Total: sides.Left.Total + sides.Right.Total, Leaves: sides.Left.Leaves + sides.Right.Leaves))
            .Append(Best(members, 0))
            .MaxBy(tree => (tree.Total, -tree.Leaves));

    private static IEnumerable<int[]> LeftSides(SearchFeature feature, int[] members) =>
        feature.IsFactor
            ? Enumerable
                .Range(0, 1 << (feature.Levels - 1))
                .Select(subset => Array.FindAll(members, patient => ((subset >> (int)feature.Values[patient]) & 1) == 1))
            : members
                .DistinctBy(patient => feature.Values[patient])
                .Select(last => Array.FindAll(members, patient => feature.Values[patient] <= feature.Values[last]));

    private double Score(int[] order, int patient) =>
        patients.Weights[patient] * patients.Scores[Array.Find(order, option => patients.IsFeasible(option, patient))][patient];
}
