namespace Dtr.Core;

/// <summary>
/// Grows a shallow classification tree on a stage's recommendations. Splits lower the Gini impurity, with each patient weighted
/// by their advantage; a leaf gives the option that loses least.
/// </summary>
internal sealed class TreeGrower
{
    private readonly StageData stage;
    private readonly int[] chosen;
    private readonly double[] weights;
    private readonly double[][] losses;
    private readonly double[] stakes;
    private readonly List<(ColumnValue Column, Cell[] Values)> features;

    /// <summary>Prepares a tree for the arms chosen in a stage, on the columns of <paramref name="inputs"/>.</summary>
    public TreeGrower(Nuisance nuisance, StageSolution solved, double[][] contrasts, IEnumerable<BoundExpression> inputs)
    {
        (stage, weights, chosen) = (solved.Data, nuisance.Weights, StageData.ArmsOf(solved.Chosen));
        losses = [.. Enumerable.Range(0, stage.Arms).Select(arm => Vectors.Of(stage.Size, row =>
            stage.Active[row] == 0 ? 0 : weights[row] * Math.Abs(contrasts[chosen[row]][row] - contrasts[Given(arm, row)][row])))];
        stakes = Vectors.Of(stage.Size, row => Enumerable.Range(0, stage.Arms)
            .Where(arm => arm != chosen[row] && stage.Feasible[arm][row] != 0).Select(arm => losses[arm][row]).DefaultIfEmpty().Min());
        features = [.. inputs.Concat(stage.Stage.Feasible.OfType<BoundExpression>()).SelectMany(input => input.Tree.Parts()).OfType<ColumnValue>()
            .DistinctBy(column => column.Name).Select(column => (column, Values(nuisance.Cohort.Table.Find(column.Name)!, column.Kind)))];
    }

    public TreeSummary Grow(int depth)
    {
        int[] rows = [.. stage.Rows];
        (DecisionNode root, double loss, int agreeing) = Grow(rows, depth);
        return new TreeSummary(root, (double)agreeing / rows.Length, loss / weights.Total());
    }

    private static Cell[] Values(Column column, ColumnKind kind) =>
        [.. Enumerable.Range(0, column.Length).Select(row => column[row].As(kind, column.Kind) ?? Cell.Missing)];

    private static double Purity(double[] totals) => totals.Total() is var total && total > 0 ? Vectors.Dot(totals, totals) / total : 0;

    /// <summary>The number with the fewest digits above <paramref name="low"/> and at most <paramref name="high"/>.</summary>
    private static double Roundest(double low, double high) => Enumerable.Range(1, 15)
        .Select(digits => Numerals.TryParse(((low + high) / 2).ToString("E" + Numerals.Exact(digits - 1), System.Globalization.CultureInfo.InvariantCulture), out double round) ? round : high)
        .FirstOrDefault(round => round > low && round <= high, high);

    /// <summary>What a patient gets when a leaf says an arm: that one, or else the first that is feasible.</summary>
    private int Given(int arm, int row) => stage.Feasible[arm][row] != 0 ? arm : Array.FindIndex(stage.Feasible, open => open[row] != 0);

    private (DecisionNode Node, double Loss, int Agreeing) Grow(int[] rows, int depth)
    {
        int arm = Enumerable.Range(0, stage.Arms).MinBy(candidate =>
            (rows.Sum(row => losses[candidate][row]), rows.Count(row => chosen[row] != candidate)));
        int agreeing = rows.Count(row => Given(arm, row) == chosen[row]);
        (DecisionNode Node, double Loss, int Agreeing) leaf =
            (new DecisionLeaf(stage.Stage.ArmLabels[arm], rows.Length, agreeing), rows.Sum(row => losses[arm][row]), agreeing);
        if (depth == 0 || leaf.Loss == 0 || features.SelectMany(feature => Questions(feature.Column, feature.Values, rows)).MaxBy(one => one.Purity) is not { } question)
        {
            return leaf;
        }

        (DecisionNode Node, double Loss, int Agreeing) yes = Grow(Array.FindAll(rows, question.Holds), depth - 1);
        (DecisionNode Node, double Loss, int Agreeing) no = Grow(Array.FindAll(rows, row => !question.Holds(row)), depth - 1);
        const double RoundingShare = 1e-9;
        return yes.Loss + no.Loss < leaf.Loss * (1 - RoundingShare)
            ? (new DecisionSplit(question.Text, yes.Node, no.Node), yes.Loss + no.Loss, yes.Agreeing + no.Agreeing)
            : leaf;
    }

    private double[] Totals(IEnumerable<int> rows)
    {
        double[] totals = new double[stage.Arms];
        foreach (int row in rows)
        {
            totals[chosen[row]] += stakes[row];
        }

        return totals;
    }

    private IEnumerable<Question> Questions(ColumnValue column, Cell[] values, int[] rows)
    {
        string name = Deparser.Name(column.Name);
        double[] all = Totals(rows);
        if (column.Kind == ColumnKind.Number)
        {
            return Threshold(name, values, rows, all) is { } threshold ? [threshold] : [];
        }

        return from level in rows.GroupBy(row => values[row])
               where !level.Key.IsMissing && level.Count() < rows.Length
               let own = Totals(level)
               let label = level.Key.Text is { } text ? Deparser.Text(text) : level.Key.Label(column.Kind)
               select new Question($"{name} == {label}", row => values[row] == level.Key, Purity(own) + Purity(all.Minus(own)));
    }

    private Question? Threshold(string name, Cell[] values, int[] rows, double[] all)
    {
        int[] sorted = [.. rows.Where(row => !values[row].IsMissing).OrderBy(row => values[row].Number)];
        (double[] below, double[] above) = (new double[stage.Arms], [.. all]);
        (double best, int place) = (-1, -1);
        for (int next = 1; next < sorted.Length; next++)
        {
            int row = sorted[next - 1];
            below[chosen[row]] += stakes[row];
            above[chosen[row]] = Math.Max(0, above[chosen[row]] - stakes[row]);
            if (values[row] != values[sorted[next]] && Purity(below) + Purity(above) is var purity && purity > best)
            {
                (best, place) = (purity, next);
            }
        }

        if (place < 0)
        {
            return null;
        }

        double cut = Roundest(values[sorted[place - 1]].Number, values[sorted[place]].Number);
        return new Question($"{name} < {Numerals.Exact(cut)}", row => values[row].Number < cut, best);
    }

    private sealed record Question(string Text, Predicate<int> Holds, double Purity);
}
