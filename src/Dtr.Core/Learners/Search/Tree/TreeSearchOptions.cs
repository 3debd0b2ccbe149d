namespace Dtr.Core;

/// <summary>Which trees are searched, and how.</summary>
/// <param name="Depth">The most questions that a patient is asked, from 0 to <see cref="MostDepth"/>.</param>
internal sealed record TreeSearchOptions(int Depth)
{
    public const int MostDepth = 8;

    /// <summary>The fewest patients in a leaf, whatever their weights.</summary>
    public int LeastLeaf { get; init; } = 1;

    /// <summary>Coarsens the search: a numeric feature is split at no more than this many of its quantiles.</summary>
    public int? SplitPoints { get; init; }

    /// <summary>Coarsens the search: each split is the first of the best tree of this depth, so only the lowest levels are exact.</summary>
    public int? Lookahead { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>Told the share of the search that is done, from 0 to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The depth of the trees that are compared to choose a split.</summary>
    public int SearchedDepth => Math.Min(Depth, Lookahead ?? Depth);

    /// <summary>
    /// The most levels of a factor whose every subset is tried: 12, which have 2,047 splits. With <see cref="SplitPoints"/>,
    /// as many as have no more splits than that, but at least 6.
    /// </summary>
    public int MostLevels => SplitPoints is int points ? Math.Clamp(Math.ILogB(points + 1.0) + 1, 6, 12) : 12;

    public void Check()
    {
        if (Depth is < 0 or > MostDepth)
        {
            throw ProblemException.Usage($"A tree's depth must be from 0 to {MostDepth}.");
        }

        if (LeastLeaf < 1 || SplitPoints < 1 || Lookahead < 1)
        {
            throw ProblemException.Usage("A tree's least leaf size, split points and lookahead must each be at least 1.");
        }
    }
}

/// <summary>The best tree found.</summary>
/// <param name="Root">The tree.</param>
/// <param name="Total">The weighted sum of the scores of the options that it gives.</param>
/// <param name="Shortcuts">Why a better tree may exist.</param>
internal sealed record FoundTree(PolicyNode Root, double Total, TreeShortcuts Shortcuts)
{
    public bool IsExact => Shortcuts == TreeShortcuts.None;
}

/// <summary>The ways in which a search left some trees out.</summary>
[Flags]
internal enum TreeShortcuts
{
    None = 0,

    /// <summary>A feature had more split points than <see cref="TreeSearchOptions.SplitPoints"/>.</summary>
    SplitPoints = 1,

    /// <summary>The tree is deeper than <see cref="TreeSearchOptions.Lookahead"/>.</summary>
    Lookahead = 2,

    /// <summary>A factor had too many levels to try every subset, so its levels were put in order of their scores and split as a number is.</summary>
    FactorLevels = 4,

    /// <summary>There were too many fallback orders to try, so the leaves share one.</summary>
    Fallbacks = 8,
}
