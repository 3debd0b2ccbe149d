namespace Dtr.Core;

/// <summary>Makes a stage's one dropout formula into a model for each group that loses patients there.</summary>
internal sealed class DropoutLearner(
    BoundStage stage,
    ScreenedRows rows,
    Func<Formula, double[], ICollection<Note>, Formula> learn
)
{
    /// <summary>Marks what the ineligible have of each dropout formula: the variables that every complete one of them has.</summary>
    public static BoundModel WithIneligibleInputs(BoundModel model, Screening screening, Table table)
    {
        var reader = new TableReader(table, model.Source.Parameters);
        return model with { Stages = [.. model.Stages.Select(stage => stage with { IneligibleInputs = [.. Inputs(stage)] })] };

        IEnumerable<BoundExpression> Inputs(BoundStage stage)
        {
            int[] complete = stage.Dropout is null ? [] : CompleteIneligible(stage, screening);
            return complete.Length == 0 ? [] : stage.DropoutHistory.Where(input => complete.All(Has(reader, input)));
        }
    }

    public ValueList<DropoutModel> Learn(ICollection<Note> notes)
    {
        List<DropoutModel> models = [];
        foreach (DropoutGroup group in Enum.GetValues<DropoutGroup>().Where(group => rows.LosesSomebody(stage, group)))
        {
            models.Add(group == DropoutGroup.Eligible ? Whole(notes) : Reduced(group, notes));
        }

        return [.. models];
    }

    private static int[] CompleteIneligible(BoundStage stage, Screening screening)
    {
        bool[] eligible = screening.Stages[stage.Number - 1].Eligible;
        return [.. Enumerable.Range(0, eligible.Length).Where(row => !eligible[row] && screening.LostAt[row] == Screening.Never)];
    }

    /// <summary>A cell that does not apply to a patient may hold any filler, so one that cannot be read is just absent.</summary>
    private static Func<int, bool> Has(TableReader reader, BoundExpression input)
    {
        Func<int, Cell> read = reader.Compile(input.Tree);
        return row =>
            Results.Catch(() => read(row)).Match(value => value.Text is not null || double.IsFinite(value.Number), _ => false);
    }

    private static Formula Keeping(Formula formula, IEnumerable<ValueList<int>> terms)
    {
        List<ValueList<int>> kept = [.. terms];
        List<int> used = [.. kept.SelectMany(term => term).Distinct().Order()];
        return new Formula(
            [.. used.Select(index => formula.Variables[index])],
            [.. kept.Select(term => term.Select(index => used.IndexOf(index)).ToValueList())],
            HasIntercept: true,
            Offsets: []
        );
    }

    private DropoutModel Whole(ICollection<Note> notes)
    {
        Formula formula = stage.Dropout
            ?? throw ProblemException.Model(
                $"{stage.Title}: Some patients are lost during this stage, so missing = \"ipw\" needs a model for staying, such as dropout = \"~ age\"."
            );
        return new DropoutModel(DropoutGroup.Eligible, learn(formula, rows.AtRisk(stage, DropoutGroup.Eligible), notes));
    }

    /// <summary>The terms that the group has; and if those cannot be fitted together, each in turn that can.</summary>
    private DropoutModel Reduced(DropoutGroup group, ICollection<Note> notes)
    {
        if (group == DropoutGroup.Ineligible && rows.Stayed(stage, group).Total() == 0)
        {
            throw ProblemException.Estimation(
                FailureCause.Separation,
                $"{stage.Title}: Everyone who did not face this decision was lost, so nobody can stand for them. "
                    + "If they only left the study, remove eligible. If they finished early, give their outcome with ifelse()."
            );
        }

        Formula whole = stage.Dropout ?? Formula.None;
        HashSet<BoundExpression> known = [.. group == DropoutGroup.Ineligible ? stage.IneligibleInputs : stage.DropoutHistory];
        List<ValueList<int>> kept = [.. whole.Terms.Where(term => Inputs(term).All(known.Contains))];
        if (kept.Count > 0 && !Fits(Keeping(whole, kept), group))
        {
            List<ValueList<int>> wanted = kept;
            kept = [];
            foreach (ValueList<int> term in wanted.Where(term => Fits(Keeping(whole, [.. kept, term]), group)))
            {
                kept.Add(term);
            }
        }

        int[] complete = CompleteIneligible(stage, rows.Screening);
        known.UnionWith(stage.DropoutHistory.Where(input => complete.Any(Has(rows.Reader, input))));
        List<ValueList<int>> omitted = [.. whole.Terms.Except(kept).Where(term => Inputs(term).All(known.Contains))];
        double[] atRisk = rows.AtRisk(stage, group);
        var model = new DropoutModel(group, learn(Keeping(whole, kept), atRisk, [])) { Omitted = [.. omitted.Select(Label)] };
        notes.Add(Describe(model, [.. omitted.Where(term => !AddsNothing(term)).Select(Label)]));
        return model;

        IEnumerable<BoundExpression> Inputs(ValueList<int> term) => term.Select(index => whole.Variables[index].Source);

        string Label(ValueList<int> term) => string.Join(':', term.Select(index => whole.Variables[index].Label));

        // The flag that defines a group is constant in it, so R says nothing there, and R:x no more than x.
        bool AddsNothing(ValueList<int> term) =>
            Varying(term) is var varying
            && (
                varying.Count == 0
                || kept.Exists(other => varying.SetEquals(Varying(other)))
                || term.Any(index =>
                    whole.Variables[index].Shape != VariableShape.Factor
                    && Constant(whole.Variables[index].Source, atRisk)?.Number == 0
                )
            );

        HashSet<int> Varying(ValueList<int> term) =>
            [.. term.Where(index => Constant(whole.Variables[index].Source, atRisk) is null)];
    }

    /// <summary>The value of an input that everyone at risk shares; otherwise null.</summary>
    private Cell? Constant(BoundExpression input, double[] atRisk)
    {
        Func<int, Cell> read = rows.Reader.Compile(input.Tree);
        IEnumerable<Cell> values = Enumerable.Range(0, rows.Size).Where(row => atRisk[row] != 0).Select(read);
        return
            Results.Catch(() => values.Distinct().Take(2).ToList()) is Success<List<Cell>> { Value: [{ IsMissing: false } only] }
            ? only
            : (Cell?)null;
    }

    private bool Fits(Formula formula, DropoutGroup group) =>
        Results.Catch(() =>
        {
            var model = new DropoutModel(group, learn(formula, rows.AtRisk(stage, group), []));
            return rows.Dropout(stage, model).Regression(Vectors.Filled(rows.Size, 1)).Fit();
        }) is Success<LogisticFit>;

    private Note Describe(DropoutModel model, List<string> omitted)
    {
        string lost = Numerals.Count(
            (long)(rows.AtRisk(stage, model.Group).Total() - rows.Stayed(stage, model.Group).Total()),
            "patient"
        );
        string who =
            model.Group == DropoutGroup.Ineligible
                ? $"{lost} who did not face this decision left the study during it"
                : $"{lost} left the study before {stage.Treatment.Name} was recorded";
        List<string> terms = [.. model.Formula.Coding.Terms.Skip(1).Select(term => term.Name)];
        string how = terms.Count == 0 ? "with one probability of staying for all" : $"on {Listing.Of(terms)}";
        string message = $"{stage.Title}: {who}. That is modelled apart, {how}.";
        if (omitted.Count > 0)
        {
            return Note.Warning(
                $"{message} It leaves out {Listing.Of(omitted)}, which some of that group lack or which cannot be fitted to it. "
                    + "If leaving depended on that, the weights are wrong: complete the column, or simplify dropout.",
                Doubt.Rule
            );
        }

        return stage.Dropout is null
            ? Note.Warning(
                $"{message} If leaving depended on the history, give the stage a formula such as dropout = \"~ age\".",
                Doubt.Rule
            )
            : Note.Info(message);
    }
}
