using System.CommandLine;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The flags that say among which trees <c>policy-tree</c> searches.</summary>
internal sealed class SearchFlags
{
    private static readonly PolicyTreeOptions Defaults = new();

    private readonly Option<int> depth = Flag.Whole(
        "--depth",
        "D",
        "The most questions that a policy tree asks of a patient. Default: 2.",
        Defaults.Depth,
        1,
        PolicyTreeOptions.MostDepth
    );

    private readonly Option<int> minLeaf = Flag.Whole(
        "--min-leaf",
        "N",
        "The fewest patients in a leaf of a policy tree. Default: 1.",
        Defaults.MinLeaf,
        1
    );

    private readonly Option<int> splitPoints = Flag.Whole(
        "--split-points",
        "N",
        "Coarsen the tree search: split a number at no more than N of its quantiles.",
        0,
        1
    );

    private readonly Option<int> lookahead = Flag.Whole(
        "--lookahead",
        "D",
        "Coarsen the tree search: choose each question by the best tree of this smaller depth.",
        0,
        1,
        PolicyTreeOptions.MostDepth
    );

    /// <summary>Adds the flags to a command.</summary>
    public SearchFlags(Command command) => Array.ForEach(All, command.Add);

    private Option[] All => [depth, minLeaf, splitPoints, lookahead];

    public PolicyTreeOptions Read(ParseResult arguments, IReadOnlyCollection<Method> methods)
    {
        if (!methods.Contains(Method.PolicyTree) && Array.Find(All, option => arguments.Has(option)) is { } stray)
        {
            throw ProblemException.Usage($"{stray.Name} is for the method policy-tree, which was not asked for.");
        }

        return new PolicyTreeOptions
        {
            Depth = arguments.Get(depth),
            MinLeaf = arguments.Get(minLeaf),
            SplitPoints = arguments.Has(splitPoints) ? Maybe.Some(arguments.Get(splitPoints)) : default,
            Lookahead = arguments.Has(lookahead) ? Maybe.Some(arguments.Get(lookahead)) : default,
        };
    }
}
