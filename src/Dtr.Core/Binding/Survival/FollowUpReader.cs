namespace Dtr.Core;

/// <summary>Reads the times and events of the patients who are analysed, and refuses those that cannot be used.</summary>
internal sealed class FollowUpReader
{
    private readonly BoundModel model;
    private readonly BoundSurvival survival;
    private readonly ScreenedRows rows;

    // In the accelerated failure time form, the time that each patient spent in each stage.
    private readonly double[][] spent;

    public FollowUpReader(BoundModel model, ScreenedRows rows)
    {
        (this.model, survival, this.rows) = (model, model.Survival!, rows);
        double[] events = rows.Reader.Numbers(survival.Event.Tree, rows.Complete);
        spent = model.Source.IsRestrictedMean ? [] : [.. model.Stages.Select(Spent)];
        double[] time = model.Source.IsRestrictedMean
            ? ProblemException.At("survival, time", () => Times(survival.Time, rows.Complete))
            : From(0);
        Basis? terms = survival.Censoring is { } formula
            ? ProblemException.At("survival, censoring", () =>
                new FormulaReader(rows.Reader, rows.Complete).Basis(formula, conditioned: true)
            )
            : null;
        FollowUp = new FollowUp(time, events, survival.Horizon, terms)
        {
            Strata = Strata(),
            CoxToHorizon = model.Source.Survival.Value.CoxToHorizon,
        };
        ProblemException.At("survival", RequireUsable);
        ProblemException.At("survival, censoring", RequireHorizonInEachStratum);
    }

    public FollowUp FollowUp { get; }

    /// <summary>min(time, horizon), or log(time). A censored patient's is a placeholder with weight 0.</summary>
    public double[] Outcome =>
        model.Source.IsRestrictedMean
            ? Array.ConvertAll(FollowUp.Time, time => Math.Min(time, survival.Horizon))
            : Array.ConvertAll(FollowUp.Time, time => time > 0 ? Math.Log(time) : 0);

    /// <summary>Null for the restricted mean.</summary>
    public StageTime? Of(BoundStage stage)
    {
        if (stage.Time is null)
        {
            return null;
        }

        double[] reached = rows.Reached(stage);
        double[] later = From(stage.Number);
        double[] own = spent[stage.Number - 1];
        foreach (int row in Rows(row => reached[row] * FollowUp.Event[row] != 0 && own[row] + later[row] == 0))
        {
            throw ProblemException.Data(
                $"{stage.Title}, time: In {rows.Reader.Table.DescribeRow(row)} the event came at a time of 0, which has no logarithm. "
                    + "Give such patients a short time, such as half a day, or use the restricted mean."
            );
        }

        Basis terms = ProblemException.At($"{stage.Title}, censoring", () =>
            new FormulaReader(rows.Reader, reached).Basis(stage.Censoring!, conditioned: true)
        );
        return new StageTime(reached, own, Array.ConvertAll(later, time => time > 0 ? 1.0 : 0), terms);
    }

    private IEnumerable<int> Rows(Func<int, bool> test) => Enumerable.Range(0, rows.Size).Where(test);

    private int[]? Strata()
    {
        List<Func<int, Cell>> values = [.. survival.Strata.Select(stratum => rows.Reader.Compile(stratum.Tree))];
        Dictionary<ValueList<Cell>, int> numbers = [];
        return values.Count == 0
            ? null
            : [.. Enumerable.Range(0, rows.Size).Select(row => Number([.. values.Select(value => value(row))]))];

        int Number(ValueList<Cell> cells) => numbers.TryGetValue(cells, out int known) ? known : numbers[cells] = numbers.Count;
    }

    /// <summary>Where a stratum's follow-up ends in censoring, nobody is left to stand for its survivors.</summary>
    private void RequireHorizonInEachStratum()
    {
        if (FollowUp.Strata is not { } strata)
        {
            return;
        }

        IEnumerable<int> lastRows = Rows(_ => true)
            .GroupBy(row => strata[row], (_, own) => own.MaxBy(row => (FollowUp.Time[row], -FollowUp.Event[row])));
        foreach (int row in lastRows.Where(row => FollowUp.Uncensored[row] == 0).OrderBy(row => FollowUp.Time[row]))
        {
            IEnumerable<string> values = survival.Strata.Select(each =>
                $"{each.Text} = {Deparser.Value(rows.Reader.Compile(each.Tree)(row), each.Tree.Kind)}"
            );
            throw ProblemException.Data(
                $"The horizon is beyond the follow-up of the stratum with {Listing.Of(values)}. The largest usable horizon is "
                    + $"{Numerals.Exact(FollowUp.Time[row])}; or use fewer strata, each of many patients."
            );
        }
    }

    private double[] From(int stage) => spent.Skip(stage).Aggregate(new double[rows.Size], (sum, own) => sum.Plus(own));

    private double[] Spent(BoundStage stage) =>
        ProblemException.At($"{stage.Title}, time", () =>
            stage.IsFaced || rows.Reached(stage).Total() == 0
                ? Times(stage.Time!, rows.Reached(stage))
                : throw ProblemException.Estimation(
                    FailureCause.EmptyArm,
                    "Patients reached this stage, but none had a choice. Add its time to the stage before, and remove it."
                )
        );

    /// <summary>0 for a patient who is not marked, and for a censored one whose time in a stage is missing.</summary>
    private double[] Times(BoundExpression time, double[] marked)
    {
        double[] values = rows.Reader.Numbers(time.Tree, marked);
        return Vectors.Of(rows.Size, row => marked[row] == 0 || double.IsNaN(values[row]) ? 0
            : values[row] >= 0 ? values[row]
            : throw ProblemException.Data(
                $"{time.Text} is {Numerals.Exact(values[row])} in {rows.Reader.Table.DescribeRow(row)}, and a time cannot be negative. "
                    + "Correct it, or empty the cell if it is missing."
            ));
    }

    private void RequireUsable()
    {
        (double[] time, double[] events) = (FollowUp.Time, FollowUp.Event);
        if (events.Total() == 0)
        {
            throw ProblemException.Estimation(
                FailureCause.InvalidValue,
                $"By {survival.Event.Text}, no patient had the event, so no treatment can be better than another. Check event."
            );
        }

        // Without censoring, every survival time is known however far the horizon is.
        double longest = time.Max();
        if (model.Source.IsRestrictedMean && survival.Horizon > longest && events.Total() < rows.Size)
        {
            throw ProblemException.Data(
                $"The horizon {Numerals.Exact(survival.Horizon)} is beyond the follow-up. The largest usable horizon is {Numerals.Exact(longest)}, "
                    + $"the longest time in {survival.Time.Text}; one that a tenth of the patients reach, {Numerals.Exact(ReachedByATenth(time))}, is safer."
            );
        }

        if (!Rows(row => events[row] != 0 && time[row] < survival.Horizon).Any())
        {
            throw ProblemException.Estimation(
                FailureCause.InvalidValue,
                $"Nobody had the event before the horizon {Numerals.Exact(survival.Horizon)}. The first was at "
                    + $"{Numerals.Rounded(Rows(row => events[row] != 0).Min(row => time[row]))}: give the horizon in the unit of {survival.Time.Text}."
            );
        }
    }

    private static double ReachedByATenth(double[] time)
    {
        double[] sorted = [.. time.Order()];
        return Numerals.Roundest(sorted[(int)(0.87 * sorted.Length)], sorted[(int)(0.9 * sorted.Length)]);
    }
}
