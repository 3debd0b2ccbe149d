namespace Dtr.Core;

/// <summary>A part of <see cref="FitOptions"/> that only some methods take. A method refuses any that it does not list.</summary>
/// <param name="Name">Its name at the start of a sentence, with its flags.</param>
/// <param name="Without">The options with this part at its default.</param>
internal sealed record MethodOption(string Name, Func<FitOptions, FitOptions> Without)
{
    public static MethodOption Bootstrap { get; } =
        new("A bootstrap of the coefficients (--ci)", options =>
            options with
            {
                Intervals = options.Intervals with { Kind = IntervalKind.Sandwich },
            }
        );

    public static MethodOption SummaryTree { get; } =
        new("A tree that summarises the rule (--tree)", options => options with { TreeDepth = 0 });

    public static MethodOption TreeSearch { get; } =
        new("A setting of the tree search (--depth, --min-leaf, --split-points, --lookahead)", options =>
            options with
            {
                PolicyTree = new(),
            }
        );

    public static IReadOnlyList<MethodOption> All { get; } = [Bootstrap, SummaryTree, TreeSearch];

    public bool IsGiven(FitOptions options) => Without(options) != options;
}
