namespace Dtr.Core;

/// <summary>What a regime under evaluation needs of the data.</summary>
internal interface IRuleInputs
{
    /// <summary>Requires one rule for each of a model's treatments.</summary>
    void CheckTreatments(IReadOnlyList<string> treatments);

    ValueList<BoundExpression> Inputs(BoundStage stage, IScope history);
}

/// <summary>Resolves a model against a table, a stage at a time, since later stages read earlier treatments.</summary>
internal sealed class ModelBinder(Model model, Catalog catalog, ICollection<Note> notes)
{
    private readonly List<Column> treatments = [];

    /// <summary>Binds the model, with what a <paramref name="policy"/> under evaluation reads, so that a patient who lacks it is left out.</summary>
    public BoundModel Bind(IRuleInputs? policy)
    {
        ModelRules.Check(model);
        foreach ((int index, Stage stage) in model.Stages.Index())
        {
            treatments.Add(ProblemException.At(BoundStage.Name(index + 1, stage.Treatment), () => TreatmentColumn(stage)));
        }

        List<BoundStage> stages = [.. model.Stages.Select((stage, index) => BindStage(stage, index))];
        if (policy is not null)
        {
            policy.CheckTreatments(treatments.ConvertAll(column => column.Name));
            stages = stages.ConvertAll(stage =>
                stage with
                {
                    RuleInputs = ProblemException.At($"{stage.Title}, rule", () =>
                        policy.Inputs(stage, ScopeAt(stage.Number - 1))
                    ),
                }
            );
        }

        return WithOutcome([.. stages]) with
        {
            Sampling = SamplingColumns.Bind(model, catalog),
        };
    }

    private BoundModel WithOutcome(ValueList<BoundStage> stages)
    {
        if (model.Survival.HasValue)
        {
            BoundSurvival survival = SurvivalBinder.Bind(
                model.Survival.Value,
                stages,
                catalog,
                ScopeAt(0, ownTreatment: true),
                notes
            );
            return new BoundModel(model, new BoundExpression(model.OutcomeText, survival.Outcome), stages)
            {
                Survival = survival,
            };
        }

        BoundExpression outcome = ProblemException.At("outcome", () =>
            ExpressionBinder.Numeric(catalog.Spelt(model.Outcome), catalog)
        );
        foreach (BoundStage stage in stages)
        {
            RefuseOutcome(stage, outcome);
        }

        return new BoundModel(model, outcome, stages);
    }

    /// <summary>The scope of a stage's expressions, which may read earlier treatments and, if allowed, the stage's own.</summary>
    private DecisionScope ScopeAt(int index, bool ownTreatment = false) =>
        new(catalog, [.. treatments.Skip(index + (ownTreatment ? 1 : 0)).Select(column => column.Name)], treatments[index].Name);

    private Column TreatmentColumn(Stage stage)
    {
        string name = stage.Treatment.Trim().Trim('`');
        Column column = catalog.Find(name)
            ?? throw ProblemException.Model($"There is no column '{name}'.{Spelling.Suggest(name, catalog.Names)}");
        return treatments.Exists(earlier => earlier.Name == column.Name)
            ? throw ProblemException.Model(
                $"'{column.Name}' is already an earlier stage's treatment. Only 'dtr compare' lets stages share a column, each with its own eligible."
            )
            : column;
    }

    private BoundStage BindStage(Stage stage, int index)
    {
        string title = BoundStage.Name(index + 1, treatments[index].Name);
        IScope history = ScopeAt(index);
        BoundExpression? eligible = Optional(stage.Eligible, text =>
            Part("eligible", () => ExpressionBinder.Numeric(text, history))
        );
        BoundStage bound = ProblemException.At(title, () => WithTreatment(stage, index, eligible));
        int mostTerms = bound.HasCandidates ? Limits.Candidates : Limits.Terms;
        bool mainIsFormula = IsFormula(stage, stage.Main);
        bool contrastIsFormula = IsFormula(stage, stage.Contrast);
        return bound with
        {
            Eligible = eligible,
            Dose = stage.Dose.HasValue ? Part("dose", () => BoundDose.Bind(stage.Dose.Value, history)) : null,
            Curvature = stage.Dose.HasValue ? Part("curvature", () => Terms(stage.Curvature.Or("~ 1"), history)) : Formula.None,
            Time = Optional(stage.Time, text => Part("time", () => SurvivalBinder.Time(text, catalog))),
            Censoring = stage.Time.HasValue
                ? Part("censoring", () => Terms(stage.Censoring.Or("~ 1"), ScopeAt(index, ownTreatment: true)))
                : null,
            Feasible = Part("feasible", () => PerOption(bound, stage.Feasible, text => ExpressionBinder.Numeric(text, history))),
            Main = mainIsFormula ? Part("main", () => Formula.Bind(stage.Main, history, mostTerms)) : Formula.None,
            Contrast = contrastIsFormula ? Part("contrast", () => Terms(stage.Contrast, history, mostTerms)) : Formula.None,
            Nonlinear = stage.Start.Count == 0 ? null : BindNonlinear(stage, index, title, mainIsFormula, contrastIsFormula),
            Propensity = stage
                .Propensity.AsEnumerable()
                .OfType<EstimatedPropensity>()
                .Select(estimated => Part("propensity", () => Terms(estimated.Formula, history, mostTerms)))
                .FirstOrDefault(),
            KnownProbabilities = Part("propensity", () => KnownProbabilities(bound, history)),
            Variance = Optional(stage.Variance, text =>
                Part("variance", () => ExpressionBinder.Numeric(text, ScopeAt(index, ownTreatment: true)))
            ),
            Dropout =
                model.Missing != MissingData.Ipw
                    ? null
                    : Optional(stage.Dropout, text => Part("dropout", () => Terms(text, ScopeAt(index, ownTreatment: true)))),
        };

        T Part<T>(string key, Func<T> bind) => ProblemException.At($"{title}, {key}", bind);
    }

    private BoundStage WithTreatment(Stage stage, int index, BoundExpression? eligible)
    {
        if (stage.Dose.HasValue)
        {
            return new BoundStage(index + 1, stage, BoundDose.Column(treatments[index], catalog), []);
        }

        (Column uniform, ValueList<Cell> options) = SettleOptions(stage, treatments[index], eligible);
        catalog.SetTreatment(uniform, options);
        return new BoundStage(index + 1, stage, new ColumnValue(uniform.Name, uniform.Kind), options);
    }

    private static T? Optional<T>(Maybe<string> text, Func<string, T> bind)
        where T : class => text.HasValue ? bind(text.Value) : null;

    private static bool IsFormula(Stage stage, string text) =>
        !stage.QFunction.HasValue && (stage.Start.Count == 0 || Parser.StartsWithTilde(text));

    private static Formula Terms(string text, IScope scope, int mostTerms = Limits.Terms) =>
        Formula.Bind(text, scope, mostTerms) switch
        {
            { Offsets.Count: > 0 } => throw ProblemException.Model("An offset belongs in main."),
            { HasIntercept: false, Terms.Count: 0 } => throw ProblemException.Model(
                "The formula has no terms. Write ~ 1 for a constant."
            ),
            var formula => formula,
        };

    private (Column, ValueList<Cell>) SettleOptions(Stage stage, Column received, BoundExpression? eligible)
    {
        Func<int, Cell> test = eligible is null ? _ => 1 : catalog.Reader.Compile(eligible.Tree);
        (Column uniform, ValueList<Cell> options) = TreatmentLabels.Settle(received, stage.Options, IsEligible, notes);
        for (int row = 0; row < received.Length; row++)
        {
            if (!received[row].IsMissing && options.IndexOf(uniform[row]) < 0 && IsEligible(row))
            {
                throw ProblemException.Data(
                    $"In {catalog.Used.DescribeRow(row)}, the treatment '{received.TextAt(row)}' is not among the options "
                        + $"{Listing.Quoted(options.Select(option => option.Label(uniform.Kind)))}. Correct it, list it in options, "
                        + "or use eligible to leave out the patients who did not face this decision."
                );
            }
        }

        return (uniform, options);

        bool IsEligible(int row) => test(row).Number is not (0 or double.NaN);
    }

    private static ValueList<BoundExpression?> PerOption(
        BoundStage stage,
        ValueList<OptionExpression> entries,
        Func<string, BoundExpression> bind
    )
    {
        var expressions = new BoundExpression?[stage.Options.Count];
        foreach (OptionExpression entry in entries)
        {
            BoundExpression expression = bind(entry.Expression);
            int option = TreatmentLabels.Match(stage.Options, Cell.Of(entry.Option.Trim()), ColumnKind.Text);
            if (option >= 0)
            {
                expressions[option] = expressions[option] is null
                    ? expression
                    : throw ProblemException.Model($"'{entry.Option}' is given twice.");
            }
            else if (stage.Options.Count > 0)
            {
                throw ProblemException.Model(
                    $"'{entry.Option}' is not among the options {Listing.Quoted(stage.Labels)}.{Spelling.Suggest(entry.Option, stage.Labels)}"
                        + (stage.Source.Options.Count == 0 ? " An option that nobody received must be listed in options." : "")
                );
            }
        }

        return [.. expressions];
    }

    private static ValueList<BoundExpression?> KnownProbabilities(BoundStage stage, IScope history)
    {
        switch (stage.Source.Propensity.AsEnumerable().FirstOrDefault())
        {
            case KnownPropensity known:
                return [null, ExpressionBinder.Numeric(known.Chance, history)];
            case KnownPropensities table:
                ValueList<BoundExpression?> probabilities = PerOption(stage, table.Chances, text =>
                    ExpressionBinder.Numeric(text, history)
                );
                return probabilities.Count(probability => probability is null) <= 1
                    ? probabilities
                    : throw ProblemException.Model(
                        $"There is no probability for {Listing.Quoted(stage.Labels.Where((_, option) => probabilities[option] is null))}. Only one may be left out."
                    );
            default:
                return [];
        }
    }

    private NonlinearParts BindNonlinear(Stage stage, int index, string title, bool mainIsFormula, bool contrastIsFormula)
    {
        if (stage.Start.FirstOrDefault(parameter => catalog.Has(parameter.Name)) is { } clash)
        {
            throw ProblemException.Model($"{title}, start: '{clash.Name}' is also a column. Rename the parameter.");
        }

        bool whole = stage.QFunction.HasValue;
        var unknowns = stage.Start.Index().ToDictionary(entry => entry.Item.Name, entry => (Expression)new Unknown(entry.Index));
        var scope = new NamedScope(unknowns, ScopeAt(index, ownTreatment: whole));
        BoundExpression? main = mainIsFormula || whole ? null : Part("main", stage.Main);
        BoundExpression? contrast =
            whole ? Part("q", stage.QFunction.Value)
            : contrastIsFormula ? null
            : Part("contrast", stage.Contrast);
        if (whole && !contrast!.Tree.ColumnNames().Contains(treatments[index].Name))
        {
            throw ProblemException.Model(
                $"{title}, q: The Q-function does not use the treatment, so no option could differ from another."
            );
        }

        return ProblemException.At($"{title}, start", () =>
            NonlinearParts.Arrange(main, contrast, whole ? treatments[index].Name : null, stage.Start)
        );

        BoundExpression Part(string key, string text) =>
            ProblemException.At($"{title}, {key}", () => ExpressionBinder.Numeric(text, scope));
    }

    /// <summary>An outcome may be made of earlier measurements, so a stage is refused only when it reads all that the outcome does.</summary>
    private void RefuseOutcome(BoundStage stage, BoundExpression outcome)
    {
        List<string> columns = [.. outcome.Tree.ColumnNames().Except(treatments.Select(column => column.Name))];
        IEnumerable<string> read = stage
            .History.Concat(stage.Conditions)
            .Concat(stage.Dropout?.Expressions ?? [])
            .Append(stage.Variance)
            .OfType<BoundExpression>()
            .SelectMany(expression => expression.Tree.ColumnNames());
        if (columns.Count > 0 && !columns.Except(read).Any())
        {
            throw ProblemException.Model(
                $"{stage.Title} uses {Listing.Quoted(columns)}, which {(columns.Count == 1 ? "is" : "together make")} the outcome. "
                    + "That is not known at the decision."
            );
        }
    }

    /// <summary>Keeps out the treatments that are not yet known at a decision.</summary>
    private sealed class DecisionScope(Catalog catalog, HashSet<string> unknown, string own) : IScope
    {
        public IEnumerable<string> Names => catalog.Names;

        public IEnumerable<string> Columns => catalog.Columns;

        public Expression? Resolve(string name, bool asLabels) => catalog.Resolve(name, asLabels);

        public string Label(string column, string typed) => catalog.Label(column, typed);

        public string? Refusal(Expression meaning) =>
            meaning is not ColumnValue column || !unknown.Contains(column.Name) ? null
            : column.Name == own
                ? $"'{own}' is this stage's own treatment, which is not known at the decision. Its effect is what contrast describes."
            : $"'{column.Name}' is a later treatment, which is not known at the decision.";
    }
}
