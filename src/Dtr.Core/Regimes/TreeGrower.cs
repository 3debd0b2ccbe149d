namespace Dtr.Core;

/// <summary>
/// Grows a shallow classification tree on a stage's recommendations. A split lowers the Gini impurity, with each patient weighted
/// by their advantage, and its threshold is then moved to suit the branches below it. A leaf gives the option that loses least,
/// and the next in turn to a patient for whom that is not feasible.
/// </summary>
internal sealed class TreeGrower
{
    /// <summary>A larger tree must lower the loss by more than this fraction, which is rounding error.</summary>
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
        (stage, weights, chosen) = (solved.Data, nuisance.Weights, solved.Data.Treatment.ArmsOf(solved.Chosen));
        losses =
        [
            .. Enumerable
                .Range(0, stage.Arms)
                .Select(arm =>
                    Vectors.Of(stage.Size, row =>
                        stage.Active[row] == 0 ? 0 : weights[row] * Math.Abs(contrasts[chosen[row]][row] - contrasts[arm][row])
                    )
                ),
        ];
        stakes = Vectors.Of(stage.Size, row =>
            Enumerable
                .Range(0, stage.Arms)
                .Where(arm => arm != chosen[row] && stage.Treatment.Feasible[arm][row] != 0)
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

    /// <summary>The shallowest tree with the least loss, up to <paramref name="depth"/>.</summary>
    public TreeSummary Grow(int depth)
    {
        int[] rows = [.. stage.Rows];
        Branch tree = Enumerable
            .Range(1, depth)
            .Aggregate(Leaf(rows), (best, next) => best.Loss == 0 ? best : Better(best, Grow(rows, next)));
        double agreement = (double)rows.Count(row => tree.Arm(row) == chosen[row]) / rows.Length;
        return new TreeSummary(tree.Node, agreement, tree.Loss / weights.Total());
    }

    private static Branch Better(Branch simple, Branch other) => other.Loss < simple.Loss * (1 - RoundingShare) ? other : simple;

    private static double Purity(double[] totals) =>
        totals.Total() is var total && total > 0 ? Vectors.Dot(totals, totals) / total : 0;

    private Branch Leaf(int[] rows)
    {
        List<int> order = Preferences(rows);
        int Arm(int row) =>
            order.FindIndex(arm => IsOpen(arm, row)) is >= 0 and int first
                ? order[first]
                : stage.Treatment.ArmOrFirstOpen(0, row);
        ValueList<string> labels = stage.Stage.ArmLabels;
        var leaf = new DecisionLeaf(labels[order[0]], rows.Length, rows.Count(row => Arm(row) == chosen[row]))
        {
            Fallbacks = [.. order.Skip(1).Select(arm => labels[arm])],
        };
        return new Branch(leaf, rows.Sum(row => losses[Arm(row)][row]), Arm);
    }

    /// <summary>A leaf's options in order, as far as the first that is always feasible.</summary>
    private List<int> Preferences(int[] rows)
    {
        List<int> order = [];
        List<int> left = [.. Enumerable.Range(0, stage.Arms)];
        int[] unserved = rows;
        do
        {
            // A fallback that no fitted patient needs is still stated, and is then the best for all of them.
            int[] judges = unserved.Length > 0 ? unserved : rows;
            int best = left.MinBy(arm =>
                (!judges.Any(row => IsOpen(arm, row)), Loss(arm, judges, left), judges.Count(row => chosen[row] != arm))
            );
            order.Add(best);
            left.Remove(best);
            unserved = Array.FindAll(unserved, row => !IsOpen(best, row));
        } while (left.Count > 0 && stage.Stage.Feasible[stage.Stage.Arms[order[^1]]] is not null);

        return order;
    }

    /// <summary>The loss from giving an arm, with the best single fallback for the patients for whom it is infeasible.</summary>
    private double Loss(int arm, int[] rows, List<int> others)
    {
        int[] closed = Array.FindAll(rows, row => !IsOpen(arm, row));
        double fallback =
            closed.Length == 0
                ? 0
                : others
                    .Where(other => other != arm)
                    .Select(other => closed.Sum(row => losses[stage.Treatment.ArmOrFirstOpen(other, row)][row]))
                    .DefaultIfEmpty()
                    .Min();
        return rows.Where(row => IsOpen(arm, row)).Sum(row => losses[arm][row]) + fallback;
    }

    private bool IsOpen(int arm, int row) => stage.Treatment.Feasible[arm][row] != 0;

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

    /// <summary>A tree, with its loss and the arm that it gives the patient in a row.</summary>
    private sealed record Branch(DecisionNode Node, double Loss, Func<int, int> Arm);

    private sealed record Question(Feature Feature, string Text, Predicate<int> Holds, double Merit);

    private sealed record Feature(string Name, ColumnKind Kind, TimeKind Time, Cell[] Values)
    {
        public static Feature Of(Column column, ColumnKind kind) =>
            new(
                Deparser.Name(column.Name),
                kind,
                column.TimeAs(kind),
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

            if (place == 0)
            {
                return null;
            }

            double cut = Thresholds.Between(Values[sorted[place - 1]].Number, Values[sorted[place]].Number, Time);
            string text = Time == TimeKind.None ? Numerals.Exact(cut) : Deparser.Text(TimeLabels.Of(cut, Time));
            return new Question(this, $"{Name} < {text}", row => Values[row].Number < cut, best);
        }
    }
}
