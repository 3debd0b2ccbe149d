namespace Dtr.Core;

/// <summary>The ends of a dose's range, with their names resolved.</summary>
internal sealed record BoundDose(BoundExpression Least, BoundExpression Greatest)
{
    public IEnumerable<BoundExpression> Ends => [Least, Greatest];

    public static BoundDose Bind(DoseRange range, IScope history) =>
        new(ExpressionBinder.Numeric(range.Least, history), ExpressionBinder.Numeric(range.Greatest, history));

    /// <summary>A dose's column as numbers. A cell that is none is an error where an eligible patient has it.</summary>
    public static ColumnValue Column(Column column, Catalog catalog) =>
        catalog.Resolve(column.Name, asLabels: false) is ColumnValue { Kind: ColumnKind.Number } value && !value.Time.IsMoment()
            ? value
            : throw ProblemException.Data(
                $"dose needs a column of numbers, and '{column.Name}' is not one. For a choice among a few treatments, remove dose."
            );

    /// <summary>The doses and ranges of the patients who are marked 1.</summary>
    public Dosing Read(BoundStage stage, TableReader reader, double[] active)
    {
        // A curve with a slope and a bend needs three.
        const int FewestDoses = 3;
        var dosing = new Dosing(Numbers(stage.Treatment), Numbers(Least.Tree), Numbers(Greatest.Tree));
        int[] rows = [.. Enumerable.Range(0, active.Length).Where(row => active[row] != 0)];
        foreach (int row in rows.Where(row => dosing.Least[row] > dosing.Greatest[row]))
        {
            throw ProblemException.Data(
                $"The range runs from {Numerals.Rounded(dosing.Least[row])} down to {Numerals.Rounded(dosing.Greatest[row])} in "
                    + $"{reader.Table.DescribeRow(row)}. Give the least dose first; where a patient's cap can fall below it, write the least as pmin(least, cap)."
            );
        }

        List<double> seen = [.. rows.Select(row => dosing.Received[row]).Distinct().Take(FewestDoses)];
        return seen.Count >= FewestDoses
            ? dosing
            : throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"The patients received only {Listing.Of(seen.Order().Select(Numerals.Exact))}, and a curve needs at least three doses. "
                    + "Remove dose, to compare them as options."
            );

        double[] Numbers(Expression expression) => reader.Numbers(expression, active).Times(active);
    }
}
