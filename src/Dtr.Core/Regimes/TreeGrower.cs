using System.Globalization;

namespace Dtr.Core;

/// <summary>
/// Grows a shallow classification tree on a stage's recommendations. A split lowers the Gini impurity, with each patient weighted
/// by their advantage, and its threshold is then moved to suit the branches below it. A leaf gives the option that loses least.
/// </summary>
internal sealed class TreeGrower
{
    /// <summary>A larger tree must lose less by more than this share, which is rounding.</summary>
    private const double RoundingShare = 1e-9;

    private readonly StageData stage;
    private readonly int[] chosen;
    private readonly double[] weights;
    private readonly double[][] losses;
    private readonly double[] stakes;
    private readonly List<Feature> features;

    /// <summary>Prepares a tree for the arms chosen in a stage, on the columns of <paramref name="inputs"/>.</summary>
    public TreeGrower(Nuisance nuisance, StageSolution solved, double[][] contrasts, IEnumerable<BoundExpression> inputs)
    {
        (stage, weights, chosen) = (solved.Data, nuisance.Weights, StageData.ArmsOf(solved.Chosen));
        losses =
        [
            .. Enumerable
                .Range(0, stage.Arms)
                .Select(arm =>
                    Vectors.Of(stage.Size, row =>
                        stage.Active[row] == 0
                            ? 0
                            : weights[row]
                                * Math.Abs(contrasts[chosen[row]][row] - contrasts[stage.ArmOrFirstOpen(arm, row)][row])
                    )
                ),
        ];
        stakes = Vectors.Of(stage.Size, row =>
            Enumerable
                .Range(0, stage.Arms)
                .Where(arm => arm != chosen[row] && stage.Feasible[arm][row] != 0)
                .Select(arm => losses[arm][row])
                .DefaultIfEmpty()
                .Min()
        );
        features =
        [
            .. inputs
                .Concat(stage.Stage.Feasible.OfType<BoundExpression>())
                .SelectMany(input => input.Tree.Parts())
                .OfType<ColumnValue>()
                .DistinctBy(column => column.Name)
                .Select(column => Feature.Of(nuisance.Cohort.Table.Find(column.Name)!, column.Kind)),
        ];
    }

    /// <summary>The shallowest tree that loses as little as any up to <paramref name="depth"/>.</summary>
    public TreeSummary Grow(int depth)
    {
        int[] rows = [.. stage.Rows];
        Branch tree = Enumerable
            .Range(1, depth)
            .Aggregate(Leaf(rows), (best, next) => best.Loss == 0 ? best : Better(best, Grow(rows, next)));
        double agreement = (double)rows.Count(row => stage.ArmOrFirstOpen(tree.Arm(row), row) == chosen[row]) / rows.Length;
        return new TreeSummary(tree.Node, agreement, tree.Loss / weights.Total());
    }

    private static Branch Better(Branch simple, Branch other) => other.Loss < simple.Loss * (1 - RoundingShare) ? other : simple;

    private static double Purity(double[] totals) =>
        totals.Total() is var total && total > 0 ? Vectors.Dot(totals, totals) / total : 0;

    private Branch Leaf(int[] rows)
    {
        int arm = Enumerable
            .Range(0, stage.Arms)
            .MinBy(one => (rows.Sum(row => losses[one][row]), rows.Count(row => chosen[row] != one)));
        int agreeing = rows.Count(row => stage.ArmOrFirstOpen(arm, row) == chosen[row]);
        return new Branch(
            new DecisionLeaf(stage.Stage.ArmLabels[arm], rows.Length, agreeing),
            rows.Sum(row => losses[arm][row]),
            _ => arm
        );
    }

    private Branch Grow(int[] rows, int depth)
    {
        Branch leaf = Leaf(rows);
        if (
            depth == 0
            || leaf.Loss == 0
            || features.SelectMany(feature => Questions(feature, rows)).MaxBy(one => one.Merit) is not { } question
        )
        {
            return leaf;
        }

        (Branch split, Branch yes, Branch no) = Split(question, rows, depth);
        double gain = 0;
        Question? moved = question.Feature.Cut(rows, row => gain += losses[no.Arm(row)][row] - losses[yes.Arm(row)][row]);
        return Better(
            leaf,
            moved is null || moved.Text == question.Text ? split : Better(split, Split(moved, rows, depth).Whole)
        );
    }

    private (Branch Whole, Branch Yes, Branch No) Split(Question question, int[] rows, int depth)
    {
        Branch yes = Grow(Array.FindAll(rows, question.Holds), depth - 1);
        Branch no = Grow(Array.FindAll(rows, row => !question.Holds(row)), depth - 1);
        return (
            new Branch(new DecisionSplit(question.Text, yes.Node, no.Node), yes.Loss + no.Loss, row =>
                (question.Holds(row) ? yes : no).Arm(row)
            ),
            yes,
            no
        );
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

    private IEnumerable<Question> Questions(Feature feature, int[] rows)
    {
        (double[] below, double[] above) = (new double[stage.Arms], Totals(rows));
        if (feature.Kind == ColumnKind.Number)
        {
            return feature.Cut(rows, MoveBelow) is { } threshold ? [threshold] : [];
        }

        return from level in rows.GroupBy(row => feature.Values[row])
               where !level.Key.IsMissing && level.Count() < rows.Length
               let own = Totals(level)
               let label = level.Key.Text is { } text ? Deparser.Text(text) : level.Key.Label(feature.Kind)
               select new Question(
                   feature,
                   $"{feature.Name} == {label}",
                   row => feature.Values[row] == level.Key,
                   Purity(own) + Purity(above.Minus(own))
               );

        double MoveBelow(int row)
        {
            below[chosen[row]] += stakes[row];
            above[chosen[row]] = Math.Max(0, above[chosen[row]] - stakes[row]);
            return Purity(below) + Purity(above);
        }
    }

    /// <summary>A tree, with what it loses and the arm that it gives the patient in a row.</summary>
    private sealed record Branch(DecisionNode Node, double Loss, Func<int, int> Arm);

    private sealed record Question(Feature Feature, string Text, Predicate<int> Holds, double Merit);

    private sealed record Feature(string Name, ColumnKind Kind, Cell[] Values)
    {
        public static Feature Of(Column column, ColumnKind kind) =>
            new(
                Deparser.Name(column.Name),
                kind,
                [.. Enumerable.Range(0, column.Length).Select(row => column.ValueAs(kind, row))]
            );

        /// <summary>The threshold of most merit. <paramref name="moveBelow"/> takes the rows in order, and gives the merit of cutting after each.</summary>
        public Question? Cut(int[] rows, Func<int, double> moveBelow)
        {
            int[] sorted =
                Kind == ColumnKind.Number
                    ? [.. rows.Where(row => !Values[row].IsMissing).OrderBy(row => Values[row].Number)]
                    : [];
            (double best, int place) = (double.NegativeInfinity, 0);
            for (int next = 1; next < sorted.Length; next++)
            {
                double merit = moveBelow(sorted[next - 1]);
                if (merit > best && Values[sorted[next - 1]] != Values[sorted[next]])
                {
                    (best, place) = (merit, next);
                }
            }

            double cut = place == 0 ? 0 : Roundest(Values[sorted[place - 1]].Number, Values[sorted[place]].Number);
            return place == 0
                ? null
                : new Question(this, $"{Name} < {Numerals.Exact(cut)}", row => Values[row].Number < cut, best);
        }

        /// <summary>The number with the fewest digits above <paramref name="low"/> and at most <paramref name="high"/>.</summary>
        private static double Roundest(double low, double high) =>
            Enumerable
                .Range(0, 15)
                .Select(decimals => ((low + high) / 2).ToString("E" + Numerals.Exact(decimals), CultureInfo.InvariantCulture))
                .Select(text => Numerals.TryParse(text, out double round) ? round : high)
                .FirstOrDefault(round => round > low && round <= high, high);
    }
}
