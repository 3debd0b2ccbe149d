namespace Dtr.Core;

/// <summary>A regime under evaluation: it says what it needs of the data, and then which arm each patient gets.</summary>
internal abstract class Policy : IRuleInputs
{
    /// <summary>What the codes meant in the data that the regime was learnt from.</summary>
    public virtual Codebook Codebook => Codebook.Empty;

    public abstract void CheckTreatments(IReadOnlyList<string> treatments);

    public abstract ValueList<BoundExpression> Inputs(BoundStage stage, IScope history);

    public int[] Arms(Cohort cohort, StageData stage) => ProblemException.At($"{stage.Stage.Title}, rule", () =>
        {
            Func<int, Cell> option = Options(cohort, stage.Stage);
            int[] arms = new int[stage.Size];
            foreach (int row in stage.Stage.Dose is null ? stage.Rows : [])
            {
                Cell given = option(row);
                arms[row] = stage.Stage.Arms.IndexOf(TreatmentLabels.Match(stage.Stage.Options, given, ColumnKind.Number));
                if (arms[row] < 0 || stage.Treatment.Feasible[arms[row]][row] == 0)
                {
                    throw ProblemException.Model(
                        $"It gives '{given.Label(ColumnKind.Number)}' in {cohort.Table.DescribeRow(row)}, where the feasible options are "
                            + $"{Listing.Quoted(stage.Stage.ArmLabels.Where((_, arm) => stage.Treatment.Feasible[arm][row] != 0))}."
                    );
                }
            }

            return arms;
        });

    /// <summary>Each patient's dose; null at a stage with options.</summary>
    public double[]? Doses(Cohort cohort, StageData stage)
    {
        if (stage.Treatment.Dosing is not { } dosing)
        {
            return null;
        }

        return ProblemException.At($"{stage.Stage.Title}, rule", () =>
        {
            Func<int, Cell> given = Options(cohort, stage.Stage);
            return Vectors.Of(stage.Size, row => stage.Active[row] == 0 ? 0
                : given(row).Number is var dose && dose >= dosing.Least[row] && dose <= dosing.Greatest[row] ? dose
                : throw ProblemException.Model(
                    $"It gives '{given(row).Label(ColumnKind.Number)}' in {cohort.Table.DescribeRow(row)}, where the dose must be a number from "
                        + $"{Numerals.Rounded(dosing.Least[row])} to {Numerals.Rounded(dosing.Greatest[row])}. Hold it within that with pmin() and pmax()."
                ));
        });
    }

    /// <summary>The contrasts that weight the patients in a summary tree: the working model's, unless the regime has its own.</summary>
    public virtual double[][] Contrasts(Cohort cohort, StageSolution solved) => solved.FittedModel.Effects;

    /// <summary>A warning if the regime was fitted to the patients on whom it is evaluated.</summary>
    public virtual IEnumerable<Note> OnOrigin(Table data, Cohort cohort) => [];

    /// <summary>How a stage's rule was understood, where that is not plain.</summary>
    public virtual IEnumerable<Note> OnReading(BoundStage stage) => [];

    protected static bool Same(string a, string b) => a.Trim().Equals(b, StringComparison.OrdinalIgnoreCase);

    protected abstract Func<int, Cell> Options(Cohort cohort, BoundStage stage);
}

/// <summary>Rules that the analyst wrote as expressions.</summary>
internal sealed class WrittenPolicy(ValueList<WrittenRule> rules) : Policy
{
    public override void CheckTreatments(IReadOnlyList<string> treatments)
    {
        if (rules.FirstOrDefault(rule => !treatments.Any(treatment => Same(rule.Treatment, treatment))) is { } stray)
        {
            throw ProblemException.Model(
                $"There is a rule for '{stray.Treatment}', but the model's treatments are {Listing.Quoted(treatments)}."
            );
        }

        if (treatments.FirstOrDefault(treatment => rules.Count(rule => Same(rule.Treatment, treatment)) != 1) is { } unruled)
        {
            throw ProblemException.Model($"'{unruled}' needs exactly one rule.");
        }
    }

    public override ValueList<BoundExpression> Inputs(BoundStage stage, IScope history)
    {
        // An option's bare label means that option, whatever characters it has.
        string text = rules.First(rule => Same(rule.Treatment, stage.Treatment.Name)).Expression.Trim();
        int option = stage.Labels.IndexOf(text);
        return
        [
            option >= 0
                ? new BoundExpression(text, new Literal(Cell.Of(text), ColumnKind.Text))
                : ExpressionBinder.Any(text, history),
        ];
    }

    public override IEnumerable<Note> OnReading(BoundStage stage) =>
        stage
            is
        {
            RuleInputs: [{ Tree.Kind: ColumnKind.Logical } rule],
            Treatment.Kind: not ColumnKind.Logical,
            ArmLabels: [var first, var second] and not ["0", "1"]
        }
            ?
            [
                Note.Info(
                    $"{stage.Title}: The rule gives '{second}' where {rule.Text} holds, and otherwise '{first}'. For the reverse, use ifelse()."
                ),
            ]
            : [];

    protected override Func<int, Cell> Options(Cohort cohort, BoundStage stage)
    {
        Expression rule = stage.RuleInputs[0].Tree;
        Func<int, Cell> value = cohort.Reader.Compile(rule);
        if (rule.Kind == ColumnKind.Logical && stage.Dose is not null)
        {
            throw ProblemException.Model("A condition does not say which dose to give. Use ifelse(condition, one, other).");
        }

        if (rule.Kind != ColumnKind.Logical || stage.Treatment.Kind == ColumnKind.Logical)
        {
            return value;
        }

        // With options 1 and 0 in that order, a condition could as well mean its own value.
        ValueList<Cell> arms = [.. stage.Arms.Select(option => stage.Options[option])];
        return arms.Count == 2 && !arms.SequenceEqual([1, 0])
            ? row => arms[(int)value(row).Number]
            : throw ProblemException.Model(
                $"A condition does not say which of {Listing.Quoted(stage.ArmLabels)} to give. Use ifelse(condition, one, other)."
            );
    }
}

/// <summary>A regime that was estimated before, perhaps from other data.</summary>
internal sealed class SavedPolicy(Regime regime) : Policy
{
    public override Codebook Codebook => regime.Definition.Codebook;

    public override double[][] Contrasts(Cohort cohort, StageSolution solved)
    {
        Decider decider = regime.Deciders[solved.Data.Stage.Number - 1];
        if (
            decider.Contrast is not { } contrast
            || decider.Rule.Contrast is ParametricContrast { Link: Link.Logit } or { IsEffect: false }
            || !decider.Rule.Arms.SequenceEqual(solved.Data.Stage.ArmLabels)
        )
        {
            return base.Contrasts(cohort, solved);
        }

        Func<int, Cell[]> history = regime.Layout.Reader(cohort.Table);
        double[]?[] rows = [.. solved.Data.Active.Select((active, row) => active == 0 ? null : contrast.Contrasts(history(row)))];
        return [.. Enumerable.Range(0, solved.Data.Arms).Select(arm => Array.ConvertAll(rows, row => row?[arm] ?? 0))];
    }

    public override IEnumerable<Note> OnOrigin(Table data, Cohort cohort)
    {
        if (regime.Definition.FittedTo is { } origin && (origin.Matches(data) || origin.Matches(cohort.Table)))
        {
            yield return Note.Warning(
                "The regime was fitted to these same patients, which flatters its value and its gains over other care, even where treatment has "
                    + "no effect. Evaluate it on other patients, or read the cross-fitted value that 'dtr fit' gives.",
                Doubt.Value
            );
        }
    }

    public override void CheckTreatments(IReadOnlyList<string> treatments)
    {
        List<string> own = [.. regime.Definition.Rules.Select(rule => rule.Treatment)];
        if (own.Count != treatments.Count || !own.Zip(treatments, Same).All(same => same))
        {
            throw ProblemException.Model(
                $"The regime decides {Listing.Quoted(own)}, but the model's treatments are {Listing.Quoted(treatments)}."
            );
        }
    }

    public override ValueList<BoundExpression> Inputs(BoundStage stage, IScope history) =>
        [
            .. regime
                .Deciders[stage.Number - 1]
                .Inputs.Select(input => input with { Tree = input.Tree.Replace(leaf => InData(leaf, history)) }),
        ];

    protected override Func<int, Cell> Options(Cohort cohort, BoundStage stage)
    {
        Func<int, Cell[]> history = regime.Layout.Reader(cohort.Table);
        return row =>
            regime.Deciders[stage.Number - 1].Decide(history(row), explained: false) switch
            {
                Treat treat => Cell.Of(treat.Option),
                GiveDose dosed => dosed.Dose,
                var other => throw ProblemException.Data(
                    $"The regime has no recommendation for {cohort.Table.DescribeRow(row)}: {(other as Undetermined)?.Reason ?? ((NoDecision)other).Reason}."
                ),
            };
    }

    private static Expression InData(Expression leaf, IScope history)
    {
        if (leaf is not ColumnValue input)
        {
            return leaf;
        }

        return history.Resolve(input.Name, input.Kind == ColumnKind.Text) is ColumnValue column
            ? history.Refusal(column) is { } refusal
                ? throw ProblemException.Model(refusal)
                : column with
                {
                    Kind = input.Kind,
                    Time = input.Time,
                }
            : throw ProblemException.Data(
                $"The regime reads '{input.Name}', and there is no such column.{Spelling.Suggest(input.Name, history.Names)}"
            );
    }
}
