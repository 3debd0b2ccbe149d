namespace Dtr.Core;

/// <summary>A tree in words, a line for each leaf, and as a <see cref="DecisionNode"/>. Thresholds are printed exactly as they are applied.</summary>
internal sealed class TreeWords(Decider decider, TreeRule tree)
{
    private readonly TreeFunction function = (TreeFunction)decider.Contrast!;

    private RuleDefinition Rule => decider.Rule;

    public List<string> Lines()
    {
        List<string> lines = [.. Advice()];
        lines.AddRange(Rule.Feasible.Select(condition => $"{condition.Option} is feasible only if {condition.Expression}"));
        if (Rule.Options.Count > Rule.Arms.Count && Rule.Feasible.Count > 0)
        {
            lines.Add("a patient with only one feasible option has that one");
        }

        if (tree.Shortcuts.Count > 0)
        {
            lines.Add($"(from an approximate search: {string.Join("; ", tree.Shortcuts)})");
        }

        return lines;
    }

    /// <summary>The rule as its own summary, which loses nothing.</summary>
    public TreeSummary Summary() => new(Node(tree.Root), Agreement: 1, Loss: 0);

    private static string Give(RuleLeaf leaf) =>
        $"give {leaf.Options[0]}"
        + string.Concat(leaf.Options.Skip(1).Select(option => $", or {option} if that is not feasible"));

    /// <summary>In a list, texts are quoted, since they may hold commas.</summary>
    private static string Either(Expression source, List<Cell> levels) =>
        levels is [var only]
            ? $"= {source.Label(only)}"
            : $"is one of ({string.Join(", ", levels.Select(level => Deparser.Value(level, source.Kind)))})";

    private static string Threshold(BoundExpression source, double threshold) =>
        source.Tree.Time == TimeKind.None ? Numerals.Exact(threshold) : TimeLabels.Of(threshold, source.Tree.Time);

    /// <summary>An expression that can stand beside a comparison.</summary>
    private static string Name(BoundExpression source)
    {
        Syntax syntax = Parser.Expression(new SourceText(source.Text));
        string text = Deparser.Write(syntax is CallSyntax { Name: "I", Arguments: [var only] } ? only.Value : syntax);
        return source.Tree is Apply { Kind: ColumnKind.Logical } ? $"({text})" : text;
    }

    private IEnumerable<string> Advice() =>
        tree.Root switch
        {
            RuleLeaf only => [Give(only) + (Rule.Feasible.Count == 0 ? " to everyone" : "")],
            RuleSplit { Yes: RuleLeaf { Options: [var yes] }, No: RuleLeaf { Options: [var no] } } split =>
            [
                $"give {yes} if {Conditions([new Answer(split, IsYes: true)])}, otherwise {no}",
            ],
            _ => Leaves(tree.Root, []),
        };

    private IEnumerable<string> Leaves(RuleNode node, List<Answer> path) =>
        node is RuleSplit split
            ? [.. Leaves(split.Yes, [.. path, new(split, IsYes: true)]), .. Leaves(split.No, [.. path, new(split, IsYes: false)])]
            : [$"when {Conditions(path)}: {Give((RuleLeaf)node)}"];

    /// <summary>The answers about one value make one condition.</summary>
    private string Conditions(List<Answer> path) =>
        string.Join(" and ", path.GroupBy(answer => answer.Split.Value).Select(answers => Condition([.. answers])));

    private string Condition(List<Answer> answers)
    {
        BoundExpression source = function.Source(answers[0].Split);
        string name = Name(source);
        if (Levels(answers[0].Split) is { } levels)
        {
            IEnumerable<Cell> left = levels.Where(level =>
                answers.TrueForAll(answer => answer.Split.Holds(level) == answer.IsYes)
            );
            return source.Tree is Apply { Kind: ColumnKind.Logical } && left.ToList() is [var truth]
                ? $"{(truth.Number == 0 ? "not " : "")}{name}"
                : $"{name} {Either(source.Tree, [.. left])}";
        }

        // A later question about a number lies within the bounds of the earlier ones.
        string? Bound(bool isUpper) =>
            answers.FindLast(answer => answer.IsYes == isUpper)?.Split is ThresholdSplit split
                ? Threshold(source, split.Threshold)
                : null;

        return (Bound(isUpper: false), Bound(isUpper: true)) switch
        {
            (null, var upper) => $"{name} < {upper}",
            (var lower, null) => $"{name} >= {lower}",
            var (lower, upper) => $"{lower} <= {name} < {upper}",
        };
    }

    /// <summary>A factor's levels, or the values of a column of numbers that had only two; otherwise null.</summary>
    private List<Cell>? Levels(RuleSplit split)
    {
        if (split is LevelSplit factor)
        {
            return [.. factor.Levels, .. factor.Others];
        }

        return
            function.Source(split).Tree is ColumnValue { Name: var column }
            && Rule.Ranges.FirstOrDefault(range => range.Column == column) is { Levels.Count: 2 } two
            ? [.. two.Levels.Select(level => decider.Layout.Value(level, decider.Layout.Slot(column)))]
            : null;
    }

    private DecisionNode Node(RuleNode node) =>
        node switch
        {
            RuleSplit split => new DecisionSplit(Question(split), Node(split.Yes), Node(split.No)),
            RuleLeaf leaf => new DecisionLeaf(leaf.Options[0], leaf.Patients, leaf.Patients)
            {
                Fallbacks = [.. leaf.Options.Skip(1)],
            },
            _ => throw new System.Diagnostics.UnreachableException(),
        };

    /// <summary>The question in the syntax of a rules file.</summary>
    private string Question(RuleSplit split)
    {
        BoundExpression source = function.Source(split);
        bool isQuoted = source.Tree.Kind == ColumnKind.Text || source.Tree.Time != TimeKind.None;
        string Literal(string label) => isQuoted ? Deparser.Text(label) : label;

        if (Levels(split) is not { } levels)
        {
            return $"{Name(source)} < {Literal(Threshold(source, ((ThresholdSplit)split).Threshold))}";
        }

        List<string> yes =
        [
            .. levels.Where(level => split.Holds(level) == true).Select(level => Literal(source.Tree.Label(level))),
        ];
        return yes.Count == 1 ? $"{Name(source)} == {yes[0]}" : $"{Name(source)} %in% c({string.Join(", ", yes)})";
    }

    private sealed record Answer(RuleSplit Split, bool IsYes);
}
