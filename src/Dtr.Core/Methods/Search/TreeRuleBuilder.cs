namespace Dtr.Core;

/// <summary>Turns the tree that a search found into a rule in the data's columns, with the shortest thresholds that divide its patients alike.</summary>
internal sealed class TreeRuleBuilder(StageData stage, List<TreeFeature> features)
{
    private readonly int[] arms = new int[stage.Size];
    private readonly List<Variable> variables = [];

    public SearchedRule Build(FoundTree found, TreeSearchOptions options)
    {
        RuleNode root = Node(found.Root, [.. stage.Rows]);
        return new SearchedRule(arms, new TreeRule([.. variables.Distinct()], root, [.. Shortcuts(found.Shortcuts, options)]));
    }

    private static IEnumerable<string> Shortcuts(TreeShortcuts taken, TreeSearchOptions options) =>
        Enum.GetValues<TreeShortcuts>()
            .Where(shortcut => (taken & shortcut) != 0)
            .Select(shortcut =>
                shortcut switch
                {
                    TreeShortcuts.SplitPoints =>
                        $"a number was split at no more than {Numerals.Count(options.SplitPoints ?? 0, "point")}",
                    TreeShortcuts.Lookahead =>
                        $"each question was chosen by looking {Numerals.Count(options.Lookahead ?? 0, "level")} ahead",
                    TreeShortcuts.FactorLevels => "a factor had too many levels to try every way of dividing them",
                    TreeShortcuts.Fallbacks => "there were too many orders of fallback options to try each in every leaf",
                    _ => throw new System.Diagnostics.UnreachableException(),
                }
            );

    private RuleNode Node(PolicyNode node, int[] rows)
    {
        if (node is not PolicySplit split)
        {
            return Leaf((PolicyLeaf)node, rows);
        }

        TreeFeature feature = features[split.Feature];
        variables.AddRange(feature.Variables);
        return split is NumericSplit numeric ? ByThreshold(numeric, feature, rows) : ByLevel(split, feature, rows);
    }

    private ThresholdSplit ByThreshold(NumericSplit split, TreeFeature feature, int[] rows)
    {
        double threshold = Thresholds.Between(split.Below, split.Above, feature.Time);
        threshold = double.IsInteger(split.Below) && double.IsInteger(split.Above) ? Math.Ceiling(threshold) : threshold;
        ILookup<bool, int> isBelow = rows.ToLookup(row => feature.Column.Values[row] < threshold);
        return new ThresholdSplit(
            feature.Column.Name,
            threshold,
            Node(split.Left, [.. isBelow[true]]),
            Node(split.Right, [.. isBelow[false]])
        );
    }

    /// <summary>The question names the side that has fewer levels.</summary>
    private LevelSplit ByLevel(PolicySplit split, TreeFeature feature, int[] rows)
    {
        ValueList<Cell> levels = ((FactorVariable)feature.Variables[0]).Levels;
        ILookup<bool, Cell> levelsLeft = levels.Index().ToLookup(level => split.GoesLeft(level.Index), level => level.Item);
        ILookup<bool, int> rowsLeft = rows.ToLookup(row => split.GoesLeft(feature.Column.Values[row]));
        RuleNode Branch(bool isLeft) => Node(isLeft ? split.Left : split.Right, [.. rowsLeft[isLeft]]);

        bool yes = levelsLeft[true].Count() <= levelsLeft[false].Count();
        return new LevelSplit(feature.Column.Name, [.. levelsLeft[yes]], [.. levelsLeft[!yes]], Branch(yes), Branch(!yes));
    }

    private RuleLeaf Leaf(PolicyLeaf leaf, int[] rows)
    {
        foreach (int row in rows)
        {
            arms[row] = leaf.Ranking.First(arm => stage.Treatment.Feasible[arm][row] != 0);
        }

        BoundStage bound = stage.Stage;
        int restricted = leaf.Ranking.TakeWhile(arm => bound.Feasible[bound.Arms[arm]] is not null).Count();
        return new RuleLeaf([.. leaf.Ranking.Take(restricted + 1).Select(arm => bound.ArmLabels[arm])], rows.Length);
    }
}
