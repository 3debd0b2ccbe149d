namespace Dtr.Core;

/// <summary>A term that a stage's main formula should hold.</summary>
/// <param name="Text">The term as a formula writes it.</param>
/// <param name="Sources">The expressions that it multiplies.</param>
/// <param name="Columns">Its columns.</param>
internal sealed record NeededTerm(string Text, HashSet<Expression> Sources, Design Columns);

/// <summary>Works out which terms a stage's main formula lacks. It has a term if its columns span that term's, so ns(x, 4) has x.</summary>
internal sealed class NeededTerms(Cohort cohort, StageData stage)
{
    /// <summary>The stage's own contrast terms, and a dose's curvature's.</summary>
    public IEnumerable<NeededTerm> OfContrast() => [.. Terms(stage.Stage.Contrast, stage.Contrast), .. CurvatureTerms(stage)];

    /// <summary>Each earlier treatment, what its effect depends on, and their products.</summary>
    public IEnumerable<NeededTerm> OfEarlierEffects() =>
        cohort
            .Stages.TakeWhile(earlier => earlier.Stage.Number < stage.Stage.Number)
            .SelectMany(earlier =>
                earlier.Curvature is not null ? Dosed(earlier)
                : FacedByAll(earlier) ? Crossed(earlier)
                : Guarded(earlier)
            );

    /// <summary>The propensity terms of this stage and the earlier ones that <paramref name="predictsTreatment"/> picks by name.</summary>
    public IEnumerable<NeededTerm> OfConfounders(Func<BoundStage, string, bool> predictsTreatment) =>
        from data in cohort.Stages.TakeWhile(earlier => earlier.Stage.Number <= stage.Stage.Number)
        where data.Propensity is not null && FacedByAll(data)
        from term in Terms(data.Stage.Propensity!, data.Propensity!, name => predictsTreatment(data.Stage, name))
        select term;

    /// <summary>The contrast's terms among the patients to whom each restricted option is open.</summary>
    public IEnumerable<NeededTerm> OfFeasibility() =>
        from arm in stage.Stage.Arms.Index()
        let condition = stage.Stage.Feasible[arm.Item]
        where condition is not null
        from term in OfContrast()
        select Times(term, $"I({condition.Text})", condition.Tree, [stage.Treatment.Feasible[arm.Index]]);

    /// <summary>Those of some terms that main lacks, and the main formula with them; null when it lacks none.</summary>
    public (List<string> Terms, string Main)? Lacking(IEnumerable<NeededTerm> needed)
    {
        List<NeededTerm> terms = [.. needed.DistinctBy(term => term.Text)];
        Design main = stage.Main.Columns;
        bool[] isNew =
            terms.Count == 0
                ? []
                : ColumnSpan.Extends(main, Design.Join(stage.Size, terms.Select(term => term.Columns)), stage.Active);
        int[] starts = Vectors.Starts(terms.Select(term => term.Columns.Width));
        Dictionary<NeededTerm, int> newColumns = terms
            .Index()
            .ToDictionary(term => term.Item, term => isNew.AsSpan(starts[term.Index], term.Item.Columns.Width).Count(true));
        List<NeededTerm> lacking = terms.FindAll(term => newColumns[term] > 0);
        if (lacking.Count == 0)
        {
            return null;
        }

        // A spline in x takes the place of x, with which it would be collinear.
        List<NeededTerm> overlapping = lacking.FindAll(term => newColumns[term] < term.Columns.Width);
        IEnumerable<string> replaced = Terms(stage.Stage.Main, stage.Main)
            .Where(own => overlapping.Any(term => term.Sources.SetEquals(own.Sources) && term.Text != own.Text))
            .Select(own => $" - {own.Text}");
        string written = stage.Stage.Source.Main.ReplaceLineEndings(" ").Trim();
        string added = string.Join(" + ", lacking.Select(term => term.Text));
        return (
            lacking.ConvertAll(term => term.Text == "1" ? "the intercept" : term.Text),
            written.TrimStart('~', ' ') == "1" ? $"~ {added}" : $"{written}{string.Concat(replaced)} + {added}"
        );
    }

    private static IEnumerable<NeededTerm> Terms(Formula formula, Basis basis, Func<string, bool>? isWanted = null) =>
        from column in formula.Coding.Terms.Index()
        group column by column.Item.Parts.Select(part => part.Variable).ToValueList() into term
        where isWanted is null || term.Any(column => isWanted(column.Item.Name))
        let variables = term.Key.Select(index => formula.Variables[index]).ToList()
        select new NeededTerm(
            variables.Count == 0 ? "1" : string.Join(':', variables.Select(Spelt)),
            [.. variables.Select(variable => variable.Source.Tree)],
            new Design(basis.Columns.Rows, [.. term.Select(column => basis.Columns.Columns[column.Index])])
        );

    /// <summary>A variable as a formula must write it. The label of (x > 0) is x > 0, which is a term only inside I().</summary>
    public static string Spelt(FormulaVariable variable) =>
        Parser.Expression(new SourceText(variable.Label)) is BinarySyntax ? $"I({variable.Label})" : variable.Label;

    private static NeededTerm Times(NeededTerm term, string factor, Expression source, IEnumerable<double[]> indicators) =>
        new(
            term.Text == "1" ? factor : $"{factor}:{term.Text}",
            [source, .. term.Sources],
            Design.Join(term.Columns.Rows, indicators.Select(term.Columns.Scaled))
        );

    private bool FacedByAll(StageData earlier) => Vectors.Dot(earlier.Active, stage.Active) == stage.Active.Total();

    /// <summary>For an earlier decision that everyone here faced: its contrast's terms, alone and times its treatment.</summary>
    private static IEnumerable<NeededTerm> Crossed(StageData earlier)
    {
        ColumnValue treatment = earlier.Stage.Treatment;
        string name = Deparser.Name(treatment.Name);
        string factor = treatment.Kind == ColumnKind.Number && earlier.Arms > 2 ? $"factor({name})" : name;
        List<NeededTerm> terms = [.. Terms(earlier.Stage.Contrast, earlier.Contrast)];
        return terms.Concat(terms.Select(term => Times(term, factor, treatment, earlier.Treatment.Received.Skip(1))));
    }

    private static IEnumerable<NeededTerm> CurvatureTerms(StageData data) =>
        data.Curvature is { } curvature ? Terms(data.Stage.Curvature, curvature) : [];

    /// <summary>For an earlier dose: its contrast's terms times the dose, and its curvature's times the square. They are 0 for those who had none.</summary>
    private IEnumerable<NeededTerm> Dosed(StageData earlier)
    {
        (BoundStage bound, double[][] powers) = (earlier.Stage, earlier.Treatment.Received);
        string dose = Deparser.Name(bound.Treatment.Name);
        List<NeededTerm> linear = [.. Terms(bound.Contrast, earlier.Contrast)];
        List<NeededTerm> quadratic = [.. CurvatureTerms(earlier)];
        IEnumerable<NeededTerm> products =
        [
            .. linear.Select(term => Times(term, dose, bound.Treatment, [powers[Dosing.Linear]])),
            .. quadratic.Select(term => Times(term, $"I({dose}^2)", bound.Treatment, [powers[Dosing.Quadratic]])),
        ];
        return FacedByAll(earlier)
            ? [.. linear, .. quadratic, .. products]
            : products
                .Where(term => term.Columns.Width == 1 && term.Sources.All(source => source.Kind != ColumnKind.Text))
                .Select(term =>
                    term with
                    {
                        Text = $"ifelse({bound.Eligible?.Text ?? $"!is.na({dose})"}, {term.Text.Replace(':', '*')}, 0)",
                    }
                );
    }

    /// <summary>For a decision that only some faced: the others' cells may be empty or hold a filler, so each option gets an indicator.</summary>
    private IEnumerable<NeededTerm> Guarded(StageData earlier)
    {
        BoundStage bound = earlier.Stage;
        string faced = bound.Eligible is { } eligible ? $"({eligible.Text}) & " : "";
        List<NeededTerm> terms = [.. Terms(bound.Contrast, earlier.Contrast)];
        for (int arm = 1; arm < earlier.Arms; arm++)
        {
            string received =
                $"{faced}{Deparser.Name(bound.Treatment.Name)} %in% {Deparser.Value(bound.Options[bound.Arms[arm]], bound.Treatment.Kind)}";
            foreach (NeededTerm term in terms)
            {
                NeededTerm product = Times(term, $"as.numeric({received})", bound.Treatment, [earlier.Treatment.Received[arm]]);
                yield return IsKnownToAll(term)
                || term.Columns.Width > 1
                || term.Sources.Any(source => source.Kind == ColumnKind.Text)
                    ? product
                    : product with
                    {
                        Text = $"ifelse({received}, {term.Text.Replace(':', '*')}, 0)",
                    };
            }
        }
    }

    private bool IsKnownToAll(NeededTerm term) =>
        term
            .Sources.SelectMany(source => source.ColumnNames())
            .Select(cohort.Table.Find)
            .All(column => stage.Rows.All(row => !column![row].IsMissing));
}
