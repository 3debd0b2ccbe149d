namespace Dtr.Core;

/// <summary>Turns counts of the stacked rows of imputed data sets into whole numbers of patients: the means over the sets.</summary>
internal sealed class PooledCounts(int sets)
{
    public int Of(int rows) => (int)Math.Round((double)rows / sets, MidpointRounding.AwayFromZero);

    public ValueList<LabelCount> Of(ValueList<LabelCount> rows)
    {
        Func<int, int> next = InTurn();
        return [.. rows.Select(option => option with { Count = next(option.Count) })];
    }

    public Maybe<TreeSummary> Of(Maybe<TreeSummary> tree) =>
        tree.Select(summary => summary with { Root = Scaled(summary.Root, InTurn()) });

    private static DecisionNode Scaled(DecisionNode node, Func<int, int> next)
    {
        if (node is DecisionSplit split)
        {
            return split with { Yes = Scaled(split.Yes, next), No = Scaled(split.No, next) };
        }

        var leaf = (DecisionLeaf)node;
        int patients = next(leaf.Patients);
        double agreement = (double)leaf.Agreeing / Math.Max(1, leaf.Patients);
        return leaf with { Patients = patients, Agreeing = (int)Math.Round(patients * agreement) };
    }

    /// <summary>Rounds the running total, so that the parts add up to the rounded whole.</summary>
    private Func<int, int> InTurn()
    {
        int total = 0;
        return rows =>
        {
            total += rows;
            return Of(total) - Of(total - rows);
        };
    }
}
