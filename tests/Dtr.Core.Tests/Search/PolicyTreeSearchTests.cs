using static Dtr.Core.Tests.SearchSamples;

namespace Dtr.Core.Tests;

public class PolicyTreeSearchTests
{
    /// <summary>From policytree 1.2.4, with the weighted scores as its rewards and the least leaf size as its min.node.size.</summary>
    [Theory]
    [InlineData(1, 2, 1, 406.6422530, 23)]
    [InlineData(2, 2, 1, 457.3712492, 72)]
    [InlineData(3, 2, 1, 527.3255634, 42)]
    [InlineData(2, 3, 1, 473.3087424, 30)]
    [InlineData(3, 3, 1, 542.6263046, 31)]
    [InlineData(2, 3, 20, 448.0719262, 56)]
    [InlineData(3, 2, 12, 494.3897170, 59)]
    public void The_total_and_the_advice_match_policytree(int depth, int options, int leastLeaf, double total, int givenFirst)
    {
        ScoredPatients patients = Reference(options);

        FoundTree found = PolicyTreeSearch.Find(patients, new(depth) { LeastLeaf = leastLeaf });

        Assert.Equal(total, found.Total, 1e-6);
        Assert.Equal(givenFirst, patients.Included().Count(patient => found.Root.OptionOf(patients, patient) == 0));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Ties_break_the_same_way_for_any_threads_and_order_of_patients(int depth)
    {
        // Each feature comes twice, and the scores are whole numbers.
        ScoredPatients noise = Normals(120, 2, 3).WithFactor(4);
        ScoredPatients patients = noise.WithScores((option, i) => Math.Round(noise.Scores[option][i])) with
        {
            Features = [.. noise.Features, .. noise.Features],
        };
        ScoredPatients reversed = patients.WithScores((option, i) => patients.Scores[option][^(i + 1)]) with
        {
            Features =
            [
                .. patients.Features.Select(feature => feature with { Values = [.. Enumerable.Reverse(feature.Values)] }),
            ],
        };

        FoundTree alone = PolicyTreeSearch.Find(patients, new(depth));

        Assert.InRange(Assert.IsType<PolicySplit>(alone.Root, exactMatch: false).Feature, 0, 2);
        Assert.Equal(alone, PolicyTreeSearch.Find(patients, new(depth) { Threads = 2 }));
        Assert.Equal(alone, PolicyTreeSearch.Find(reversed, new(depth) { Threads = 7 }));
    }

    [Fact]
    public void A_true_threshold_is_one_split_between_its_neighbouring_values()
    {
        ScoredPatients noise = Normals(200, 3, 2);
        double[] x = noise.Features[1].Values;

        FoundTree found = PolicyTreeSearch.Find(noise.WithScores((option, i) => option * (x[i] - 0.3)), new(3));

        (double below, double above) = (x.Where(value => value < 0.3).Max(), x.Where(value => value > 0.3).Min());
        Assert.Equal(new NumericSplit(1, below, above, new PolicyLeaf([0, 1], 1), new PolicyLeaf([1, 0], 1)), found.Root);
    }

    [Fact]
    public void Rounding_errors_earn_no_split()
    {
        ScoredPatients noise = Normals(100, 2, 2);
        var cancelling = new ScoredPatients(
            [new("x", [0, 0, 0, 1])],
            [
                [0, 0, 0.3, 1],
                [0.1, 0.2, 0, 0],
            ],
            [1, 1, 1, 1]
        );

        Assert.IsType<PolicyLeaf>(PolicyTreeSearch.Find(cancelling, new(2)).Root);
        Assert.IsType<PolicyLeaf>(
            PolicyTreeSearch.Find(noise.WithScores((option, i) => 7 + (1e-15 * noise.Scores[option][i])), new(2)).Root
        );
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_unit_of_the_scores_does_not_matter(double unit)
    {
        ScoredPatients patients = Reference(3, restricted: true);

        Assert.Equal(
            PolicyTreeSearch.Find(patients, new(2)).Root,
            PolicyTreeSearch.Find(patients.WithScores((option, i) => unit * patients.Scores[option][i]), new(2)).Root
        );
    }

    [Fact]
    public void A_level_that_no_patient_has_goes_with_the_larger_side()
    {
        PolicyNode Root(double[] sites) =>
            PolicyTreeSearch.Find(new([new("site", sites, 4)], [sites, [1, 1, 1]], [1, 1, 1]), new(1)).Root;

        Assert.Equal([1, 2, 3], Assert.IsType<FactorSplit>(Root([0, 2, 2])).LeftLevels);
        Assert.Equal([2], Assert.IsType<FactorSplit>(Root([0, 0, 2])).LeftLevels);
    }

    [Fact]
    public void One_split_of_a_factor_with_many_levels_is_exact_and_a_deeper_tree_says_that_it_is_not()
    {
        ScoredPatients patients = (Normals(400, 1, 2) with { Features = [] }).WithFactor(40);
        double bestInEachLevel = patients
            .Included()
            .GroupBy(patient => patients.Features[0].Values[patient])
            .Sum(level => patients.Scores.Max(scores => level.Sum(patient => scores[patient])));

        FoundTree stump = PolicyTreeSearch.Find(patients, new(1));
        FoundTree deeper = PolicyTreeSearch.Find(patients, new(2));

        Assert.True(stump.IsExact);
        Assert.Equal(TreeShortcuts.FactorLevels, deeper.Shortcuts);
        AssertClose([bestInEachLevel, bestInEachLevel], [stump.Total, deeper.Total], 1e-12);
    }

    [Fact]
    public void With_too_many_fallback_orders_the_leaves_share_one_and_say_so()
    {
        ScoredPatients patients = Normals(200, 2, 9, (option, x) => option * x[0]).WithSomeInfeasible(0.7, new Random(1));

        FoundTree found = PolicyTreeSearch.Find(patients, new(1));

        Assert.Equal(TreeShortcuts.Fallbacks, found.Shortcuts);
        Assert.Equal(0, Assert.IsType<NumericSplit>(found.Root).Feature);
        Assert.All(found.Root.Leaves(), leaf => Assert.Equal(Enumerable.Range(0, 9), leaf.Ranking.Order()));
    }

    [Fact]
    public void Split_points_give_the_best_tree_on_the_quantiles()
    {
        ScoredPatients patients = Normals(200, 3, 2);
        static SearchFeature Fifths(SearchFeature feature) =>
            feature with
            {
                Values = Array.ConvertAll(feature.Values, value =>
                    Math.Floor(feature.Values.Count(other => other < value) / 40.0)
                ),
            };

        FoundTree coarse = PolicyTreeSearch.Find(patients, new(3) { SplitPoints = 4 });
        FoundTree onFifths = PolicyTreeSearch.Find(
            patients with
            {
                Features = [.. patients.Features.Select(Fifths)],
            },
            new(3) { SplitPoints = 4 }
        );

        Assert.Equal((TreeShortcuts.SplitPoints, TreeShortcuts.None), (coarse.Shortcuts, onFifths.Shortcuts));
        Assert.Equal(onFifths.Total, coarse.Total);
    }

    [Fact]
    public void A_lookahead_lies_between_the_shallower_tree_and_the_exact_one()
    {
        ScoredPatients patients = Reference(2);

        FoundTree greedy = PolicyTreeSearch.Find(patients, new(3) { Lookahead = 2 });

        Assert.Equal(TreeShortcuts.Lookahead, greedy.Shortcuts);
        Assert.InRange(
            greedy.Total,
            PolicyTreeSearch.Find(patients, new(2)).Total + 1,
            PolicyTreeSearch.Find(patients, new(3)).Total
        );
    }

    [Fact]
    public void A_search_of_hours_is_foreseen_and_a_coarser_one_offered()
    {
        ScoredPatients patients = Normals(5000, 10, 2);

        TreeSearchOptions coarser = PolicyTreeSearch.Coarsened(patients, new(5), seconds: 60);

        Assert.True(PolicyTreeSearch.Seconds(patients, new(5)) > 3600);
        Assert.InRange(PolicyTreeSearch.Seconds(patients, coarser), 1, 60);
        Assert.Equal(new(2), PolicyTreeSearch.Coarsened(patients, new(2), seconds: 60));
    }

    [Fact]
    public void Progress_rises_to_one()
    {
        List<double> shares = [];

        PolicyTreeSearch.Find(Reference(2), new(3) { Threads = 2, Progress = new Told(shares.Add) });

        Assert.True(shares.Count > 10);
        Assert.Equal(shares.Distinct().Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_search_under_way_can_be_cancelled(int threads)
    {
        using var cancellation = new CancellationTokenSource();
        var options = new TreeSearchOptions(3)
        {
            Threads = threads,
            Progress = new Told(_ => cancellation.Cancel()),
            Cancellation = cancellation.Token,
        };

        Assert.Throws<OperationCanceledException>(() => PolicyTreeSearch.Find(Normals(500, 5, 2), options));
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        ScoredPatients good = Normals(3, 1, 2);
        static string Refusal(ScoredPatients patients, int depth = 2) =>
            Assert.Throws<ProblemException>(() => PolicyTreeSearch.Find(patients, new(depth))).Message;

        AssertMentions(Refusal(good, depth: 9), "depth");
        AssertMentions(Refusal(good with { Features = [new("age", [1, double.NaN, 2])] }), "age");
        AssertMentions(Refusal(good.WithScores((_, _) => double.PositiveInfinity)), "finite");
        AssertMentions(
            Refusal(
                good with
                {
                    Feasible =
                    [
                        [true, false, true],
                        [true, false, true],
                    ],
                }
            ),
            "no feasible option"
        );
        AssertMentions(Refusal(good with { Weights = [0, 0, 0] }), "no patients");
    }

    private sealed class Told(Action<double> tell) : IProgress<double>
    {
        public void Report(double value) => tell(value);
    }
}
