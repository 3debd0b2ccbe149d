namespace Dtr.Core;

/// <summary>Applies a <see cref="TreeRule"/>. Its scores only rank a leaf's options, and a history needs only what it is asked.</summary>
internal sealed class TreeFunction : ContrastFunction
{
    private readonly TreeRule tree;
    private readonly ValueList<string> arms;
    private readonly double direction;
    private readonly Dictionary<string, (BoundExpression Source, Func<Cell[], Cell> Read)> values = [];

    public TreeFunction(TreeRule tree, ValueList<string> arms, Goal goal, HistoryLayout layout)
    {
        (this.tree, this.arms, direction) = (tree, arms, goal.Direction());
        Encoder = new Encoder(tree.Coding, layout);
        foreach (RuleSplit split in tree.Root.Nodes().OfType<RuleSplit>().DistinctBy(split => split.Value))
        {
            BoundExpression source =
                split is LevelSplit ? ExpressionBinder.Any(split.Value, layout) : ExpressionBinder.Numeric(split.Value, layout);
            values[split.Value] = (source, layout.Compile(source.Tree));
        }

        Inputs = [.. values.Values.Select(value => value.Source)];
    }

    public override IReadOnlyList<BoundExpression> Inputs { get; }

    public override Encoder Encoder { get; }

    /// <summary>What a question asks about.</summary>
    public BoundExpression Source(RuleSplit split) => values[split.Value].Source;

    /// <summary>Whether a question on this history's way to its leaf reads a column.</summary>
    public bool Asks(string column, Cell[] history)
    {
        RuleNode node = tree.Root;
        while (node is RuleSplit split && !Source(split).Tree.ColumnNames().Contains(column))
        {
            node = split.Holds(values[split.Value].Read(history)) == true ? split.Yes : split.No;
        }

        return node is RuleSplit;
    }

    public override double StandardError(Cell[] history, int arm, int other) => double.NaN;

    protected override double[]? Evaluate(Cell[] history)
    {
        RuleNode node = tree.Root;
        while (node is RuleSplit split)
        {
            if (split.Holds(values[split.Value].Read(history)) is not { } holds)
            {
                return null;
            }

            node = holds ? split.Yes : split.No;
        }

        // An interaction would take a new level for the reference.
        if (Encoder.UnseenLevel(history) is not null)
        {
            return null;
        }

        ValueList<string> options = ((RuleLeaf)node).Options;
        return Vectors.Of(arms.Count, arm =>
            options.IndexOf(arms[arm]) is >= 0 and int place ? direction * (options.Count - place) : 0
        );
    }
}
