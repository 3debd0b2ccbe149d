namespace Dtr.Core;

/// <summary>Resolves the event, the times and the censoring model of a survival outcome.</summary>
internal static class SurvivalBinder
{
    /// <param name="survival">As the analyst wrote it.</param>
    /// <param name="stages">The stages, with any times of their own.</param>
    /// <param name="catalog">The data.</param>
    /// <param name="baseline">What is known once the first treatment is.</param>
    /// <param name="notes">Takes how the event's codes were read.</param>
    public static BoundSurvival Bind(
        Survival survival,
        IReadOnlyList<BoundStage> stages,
        Catalog catalog,
        IScope baseline,
        ICollection<Note> notes
    )
    {
        BoundExpression seen = ProblemException.At("survival, event", () => EventCodes.Bind(survival.Event, catalog, notes));
        BoundExpression time = survival.IsRestrictedMean
            ? ProblemException.At("survival, time", () => Time(survival.Time.Value, catalog))
            : Total(stages);
        var bound = new BoundSurvival(seen, time, survival.Horizon.Or(double.PositiveInfinity));
        foreach (BoundStage stage in stages)
        {
            IEnumerable<BoundExpression> unknown = survival.IsRestrictedMean
                ? [seen, time]
                : [seen, .. stages.Skip(stage.Number - 1).Select(later => later.Time!)];
            RefuseHindsight(stage.Title, stage.History.Concat(stage.Censoring?.Expressions ?? []), unknown);
        }

        return survival.Censoring.HasValue
            ? ProblemException.At("survival, censoring", () =>
                RequireBaseline(WithCox(survival.Censoring.Value, bound, baseline), stages)
            )
            : bound;
    }

    public static BoundExpression Time(string text, Catalog catalog)
    {
        BoundExpression time = ExpressionBinder.Numeric(catalog.Spelt(text), catalog);
        return time.Tree.Kind == ColumnKind.Number && !time.Tree.Time.IsMoment()
            ? time
            : throw ProblemException.Model(
                $"{time.Text} is not a length of time. Give a column of numbers, or the difference of two dates, such as \"end - start\"."
            );
    }

    /// <summary>For comparing columns and simulating. A fit sums the times of the stages that screening finds each patient to have reached.</summary>
    private static BoundExpression Total(IReadOnlyList<BoundStage> stages)
    {
        IEnumerable<Expression> spent = stages.Select(stage =>
            stage.Eligible is { } eligible
                ? new Apply(Operation.IfElse, [eligible.Tree, stage.Time!.Tree, Literal.Of(0)], ColumnKind.Number)
                : stage.Time!.Tree
        );
        return new BoundExpression(
            string.Join(" + ", stages.Select(stage => stage.Time!.Text)),
            spent.Aggregate((sum, next) => new Apply(Operation.Add, [sum, next], ColumnKind.Number))
        );
    }

    private static BoundSurvival WithCox(string text, BoundSurvival survival, IScope baseline)
    {
        ILookup<bool, Syntax> terms = Summands(Parser.Formula(new SourceText(text)))
            .ToLookup(term => term is CallSyntax { Name: "strata" });
        string plain = terms[true].Any() ? string.Join(" + ", terms[false].Select(Deparser.Write).Prepend("1")) : text;
        Formula formula = Formula.Bind(plain, baseline);
        if (!formula.HasIntercept || formula.Offsets.Count > 0)
        {
            throw ProblemException.Model(
                "A Cox model takes plain terms, such as ~ age + strata(site), with no offset and no 0 or -1."
            );
        }

        IEnumerable<ArgumentSyntax> strata = terms[true].SelectMany(call => ((CallSyntax)call).Arguments);
        return survival with
        {
            Censoring = formula,
            Strata = [.. strata.Select(argument => ExpressionBinder.Any(Deparser.Write(argument.Value), baseline))],
        };
    }

    private static IEnumerable<Syntax> Summands(Syntax formula) =>
        formula is BinarySyntax { Operator: "+" } sum ? [.. Summands(sum.Left), .. Summands(sum.Right)] : [formula];

    private static BoundSurvival RequireBaseline(BoundSurvival survival, IReadOnlyList<BoundStage> stages)
    {
        RefuseHindsight("It", survival.CensoringInputs, [survival.Event, survival.Time]);
        IEnumerable<BoundExpression> reaching = stages.Skip(1).Select(stage => stage.Eligible).OfType<BoundExpression>();
        List<string> later =
        [
            .. Columns(survival.CensoringInputs)
                .Intersect(Columns(reaching))
                .Except(Columns(stages[0].History))
                .Where(name => name != stages[0].Treatment.Name),
        ];
        return later.Count == 0
            ? survival
            : throw ProblemException.Model(
                $"It uses {Listing.Quoted(later)}, which says who reached a later stage, and a Cox model's terms must be known at the start. "
                    + "Remove it; or, if it is known then, use it at the first stage too."
            );
    }

    /// <summary>A time may be made of earlier measurements, so only reading all of its columns gives it away. eligible may read it.</summary>
    private static void RefuseHindsight(string reader, IEnumerable<BoundExpression> inputs, IEnumerable<BoundExpression> unknown)
    {
        HashSet<string> read = [.. Columns(inputs)];
        foreach (List<string> columns in unknown.Select(part => part.Tree.ColumnNames().ToList()))
        {
            if (columns.Count > 0 && read.IsSupersetOf(columns))
            {
                throw ProblemException.Model(
                    $"{reader} uses {Listing.Quoted(columns)}, which is part of the survival outcome. That is not known at the decision."
                );
            }
        }
    }

    private static IEnumerable<string> Columns(IEnumerable<BoundExpression> inputs) =>
        inputs.SelectMany(input => input.Tree.ColumnNames());
}
