namespace Dtr.Core;

/// <summary>The trees among which <see cref="Method.PolicyTree"/> searches. The search is exact unless it is coarsened here.</summary>
public sealed record PolicyTreeOptions
{
    internal const int MostDepth = 6;

    /// <summary>The most questions that a patient is asked at a stage, from 1 to 6.</summary>
    public int Depth { get; init; } = 2;

    /// <summary>The fewest patients in a leaf, whatever their weights.</summary>
    public int MinLeaf { get; init; } = 1;

    /// <summary>Coarsens the search: a number is split at no more than this many of its quantiles.</summary>
    public Maybe<int> SplitPoints { get; init; }

    /// <summary>Coarsens the search: each question is the first of the best tree of this smaller depth.</summary>
    public Maybe<int> Lookahead { get; init; }

    internal void Check()
    {
        string? fault =
            Depth is < 1 or > MostDepth ? $"A policy tree's depth must be from 1 to {MostDepth}."
            : MinLeaf < 1 ? "A policy tree's least leaf size must be 1 or more."
            : SplitPoints.Or(1) < 1 ? "A policy tree needs 1 or more split points."
            : Lookahead.Or(1) < 1 || Lookahead.Or(1) > Depth ? "A policy tree's lookahead must be from 1 to its depth."
            : null;
        if (fault is not null)
        {
            throw ProblemException.Usage(fault);
        }
    }
}
