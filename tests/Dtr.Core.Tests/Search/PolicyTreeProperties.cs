using FsCheck;
using FsCheck.Xunit;

namespace Dtr.Core.Tests;

public class PolicyTreeProperties
{
    [Property(Replay = "20261224,15", MaxTest = 300)]
    public void The_tree_has_the_total_of_brute_force_and_as_few_leaves(DoNotSize<int> seed)
    {
        (ScoredPatients patients, TreeSearchOptions options) = SmallProblem(new Random(seed.Item));

        FoundTree found = PolicyTreeSearch.Find(patients, options);

        Assert.True(found.IsExact);
        Assert.Equal(
            new BruteForceTrees(patients, options.LeastLeaf).Best(options.Depth),
            (found.Total, found.Root.Leaves().Count())
        );
        Assert.InRange(found.Root.Depth(), 0, options.Depth);
        int[] included = patients.Included();
        Assert.All(found.Root.Leaves(), leaf =>
        {
            int[] members = Array.FindAll(included, patient =>
                ReferenceEquals(leaf, found.Root.LeafOf(patients.Features, patient))
            );
            Assert.True(members.Length >= Math.Min(options.LeastLeaf, included.Length));
            Assert.Equal(Enumerable.Range(0, patients.Options), leaf.Ranking.Order());
            Assert.Equal(
                leaf.Ranking.Take(leaf.Given).Order(),
                members.Select(i => found.Root.OptionOf(patients, i)).Distinct().Order()
            );
        });
    }

    [Property(Replay = "20261224,17", MaxTest = 100)]
    public void The_sweep_and_the_bisection_choose_the_same_split(DoNotSize<int> seed)
    {
        (ScoredPatients patients, TreeSearchOptions options) = SmallProblem(new Random(seed.Item), mostPatients: 120);
        NodePatients everyone = new TreeProblem(patients).Prepare(options).Everyone;

        (int, int, long) Chosen(bool sweeps)
        {
            BinSplit split = new SplitSearch(everyone, sweeps, default).Best(
                everyone,
                2,
                options.LeastLeaf,
                new SearchPace(1, null, default)
            );
            return (split.Feature, split.Cut, split.Cost);
        }

        Assert.Equal(Chosen(sweeps: false), Chosen(sweeps: true));
    }

    /// <summary>Whole-number scores and few distinct values make ties of every kind. Patients of weight 0 have nothing that can be read.</summary>
    private static (ScoredPatients, TreeSearchOptions) SmallProblem(Random random, int? mostPatients = null)
    {
        int depth = random.GetItems([0, 1, 2, 2, 2, 3, 3, 3, 4], 1)[0];
        int count = random.Next(1, mostPatients ?? (depth > 2 ? 22 : 40));
        double[] weights = Vectors.Of(count, i => i == 0 ? 1 : random.GetItems([0, 0.5, 1, 1, 1, 3], 1)[0]);
        double[] Column(int values) => Vectors.Of(count, i => weights[i] > 0 ? random.Next(values) : double.NaN);
        SearchFeature Feature(int levels) =>
            new("x", Column(levels > 0 ? levels : random.GetItems([1, 2, 5, 12, 1000], 1)[0]), levels);

        int scoreValues = random.GetItems([2, 5, 1000], 1)[0];
        var patients = new ScoredPatients(
            [.. random.GetItems([0, 0, 0, 0, 2, 3, 5], random.Next(1, 4)).Select(Feature)],
            [.. Enumerable.Range(0, random.Next(2, 5)).Select(_ => Column(scoreValues))],
            weights
        );
        var options = new TreeSearchOptions(depth) { LeastLeaf = random.Next(2) == 0 ? 1 : random.Next(2, 3 + (count / 5)) };
        return (random.Next(3) == 0 ? patients.WithSomeInfeasible(0.6, random) : patients, options);
    }
}
