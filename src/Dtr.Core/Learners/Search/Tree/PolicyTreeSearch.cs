namespace Dtr.Core;

/// <summary>
/// Finds the tree with the greatest total score. Of trees that tie, to about 1e-12 of all that could be gained, it takes one with the
/// fewest leaves, and then the earliest feature and lowest threshold.
/// </summary>
internal sealed class PolicyTreeSearch
{
    private static readonly int?[] RoundSplitPoints = [null, 1000, 500, 200, 100, 50, 20];

    private readonly TreeProblem problem;
    private readonly TreeSearchOptions options;
    private readonly SplitSearch search;
    private readonly double sharePerPatient;
    private double finished;
    private double reported;

    private PolicyTreeSearch(TreeProblem problem, NodePatients everyone, TreeSearchOptions options)
    {
        (this.problem, this.options) = (problem, options);
        search = new SplitSearch(everyone, new SearchTime(everyone, options).SweepIsFaster, options.Cancellation);
        sharePerPatient = 1.0 / everyone.Count / (options.Depth - options.SearchedDepth + 1);
    }

    public static FoundTree Find(ScoredPatients patients, TreeSearchOptions options)
    {
        options.Check();
        var problem = new TreeProblem(patients);
        (NodePatients everyone, TreeShortcuts shortcuts) = problem.Prepare(options);
        PolicyNode root = new PolicyTreeSearch(problem, everyone, options).Grow(everyone, options.Depth);
        double total = everyone.Patients.Sum(patient =>
            patients.Weights[patient] * patients.Scores[root.OptionOf(patients, patient)][patient]
        );
        options.Progress?.Report(1);
        return new FoundTree(root, total, shortcuts);
    }

    /// <summary>Roughly the seconds that the search would take on one core. It depends on the data alone, not on the machine.</summary>
    public static double Seconds(ScoredPatients patients, TreeSearchOptions options) =>
        Seconds(new TreeProblem(patients), options);

    /// <summary>The options, coarsened as little as will bring <see cref="Seconds(ScoredPatients, TreeSearchOptions)"/> within a limit; null if nothing will.</summary>
    public static TreeSearchOptions? Coarsened(ScoredPatients patients, TreeSearchOptions options, double seconds)
    {
        var problem = new TreeProblem(patients);
        IEnumerable<TreeSearchOptions> coarser =
            from lookahead in Enumerable.Range(1, options.SearchedDepth).Reverse()
            from points in RoundSplitPoints
            where !(points >= options.SplitPoints)
            select options with
            {
                Lookahead = lookahead < options.Depth ? lookahead : null,
                SplitPoints = points ?? options.SplitPoints,
            };
        return coarser.Prepend(options).FirstOrDefault(candidate => Seconds(problem, candidate) <= seconds);
    }

    private static double Seconds(TreeProblem problem, TreeSearchOptions options)
    {
        options.Check();
        return new SearchTime(problem.Prepare(options).Everyone, options).Seconds;
    }

    /// <summary>The search keeps only costs, so each subtree is searched for again, which takes a small part of the time.</summary>
    private PolicyNode Grow(NodePatients group, int depth)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        double share = depth >= options.SearchedDepth ? group.Count * sharePerPatient : 0;
        var pace = new SearchPace(options.Threads, done => Report(finished + (share * done)), options.Cancellation);
        BinSplit split = search.Best(group, Math.Min(depth, options.SearchedDepth), options.LeastLeaf, pace);
        finished += share;
        if (split.IsLeaf)
        {
            return problem.Leaf(group);
        }

        (NodePatients left, NodePatients right) = group.Divide(split);
        return problem.Join(split.Feature, (left, Grow(left, depth - 1)), (right, Grow(right, depth - 1)));
    }

    private void Report(double share)
    {
        const double Step = 0.001;
        if (share >= reported + Step && share < 1)
        {
            reported = share;
            options.Progress?.Report(share);
        }
    }
}
