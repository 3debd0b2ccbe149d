namespace Dtr.Core;

/// <summary>A model whose names are resolved against some data. Only <paramref name="Source"/> holds the parameters' values.</summary>
internal sealed record BoundModel(Model Source, BoundExpression Outcome, ValueList<BoundStage> Stages)
{
    /// <summary>+1 when larger outcomes are better, and -1 when smaller ones are.</summary>
    public double Direction => Source.Goal.Direction();

    public SamplingColumns Sampling { get; init; } = SamplingColumns.None;

    public BoundSurvival? Survival { get; init; }

    public IEnumerable<Formula> Formulas =>
        Stages.SelectMany(stage => stage.Formulas).Append(Survival?.Censoring).OfType<Formula>();

    /// <summary>The outcome, and with survival its event.</summary>
    public IEnumerable<BoundExpression> OutcomeParts => Survival is null ? [Outcome] : [Outcome, Survival.Event];

    public IEnumerable<string> OutcomeColumns => OutcomeParts.SelectMany(part => part.Tree.ColumnNames()).Distinct();
}

/// <summary>A stage whose names are resolved. Its arms and its formulas' codings are filled in once its patients are known.</summary>
/// <param name="Number">Its place in time, from 1.</param>
/// <param name="Source">As the analyst wrote it.</param>
/// <param name="Treatment">The treatment's column.</param>
/// <param name="Options">The options, as the treatment's column holds them.</param>
internal sealed record BoundStage(int Number, Stage Source, ColumnValue Treatment, ValueList<Cell> Options)
{
    public ValueList<string> Labels => [.. Options.Select(option => option.Label(Treatment.Kind))];

    /// <summary>
    /// The options that some patient could choose among, as positions in <see cref="Options"/>: usually all of them.
    /// The first is the reference, and each other has a copy of the contrast. There are none for a dose, or when the stage is skipped.
    /// </summary>
    public ValueList<int> Arms { get; init; } = [];

    public ValueList<string> ArmLabels => [.. Arms.Select(option => Options[option].Label(Treatment.Kind))];

    /// <summary>Null where the treatment is a choice among options.</summary>
    public BoundDose? Dose { get; init; }

    /// <summary>Whether some patient faced a choice here.</summary>
    public bool IsFaced { get; init; }

    public BoundExpression? Eligible { get; init; }

    /// <summary>For each option, when it is feasible; null for always.</summary>
    public ValueList<BoundExpression?> Feasible { get; init; } = [];

    public Formula Main { get; init; } = Formula.None;

    public Formula Contrast { get; init; } = Formula.None;

    /// <summary>The terms that the square of a dose multiplies.</summary>
    public Formula Curvature { get; init; } = Formula.None;

    /// <summary>In the accelerated failure time form, the time spent in the stage.</summary>
    public BoundExpression? Time { get; init; }

    /// <summary>In that form, the formula for an event's being seen.</summary>
    public Formula? Censoring { get; init; }

    /// <summary>The propensity's formula, where it is estimated.</summary>
    public Formula? Propensity { get; init; }

    /// <summary>Where the propensity is known: each option's probability, null for the one that takes the remainder. Otherwise empty.</summary>
    public ValueList<BoundExpression?> KnownProbabilities { get; init; } = [];

    public BoundExpression? Variance { get; init; }

    /// <summary>The formula for staying in the study; null unless the model asks for dropout weights.</summary>
    public Formula? Dropout { get; init; }

    /// <summary>The dropout formula's variables that are recorded for ineligible patients, who must have them to be at risk here.</summary>
    public ValueList<BoundExpression> IneligibleInputs { get; init; } = [];

    /// <summary>The dropout formula as it is fitted to each group that lost somebody.</summary>
    public ValueList<DropoutModel> DropoutModels { get; init; } = [];

    public NonlinearParts? Nonlinear { get; init; }

    /// <summary>The inputs of a rule under evaluation. A patient who lacks one is left out.</summary>
    public ValueList<BoundExpression> RuleInputs { get; init; } = [];

    /// <summary>Whether its formulas hold just the terms that were selected on these patients, so that the usual intervals do not hold.</summary>
    public bool IsSelected { get; init; }

    /// <summary>Whether its formulas hold candidates, among which a selection has yet to be made.</summary>
    public bool HasCandidates => Source.Select != Selector.None && !IsSelected;

    public string Title => Name(Number, Treatment.Name);

    public IEnumerable<BoundExpression> QInputs =>
        Main.Expressions.Concat(Contrast.Expressions).Concat(Curvature.Expressions).Concat(Nonlinear?.AtStart(this) ?? []);

    public IEnumerable<Formula> Formulas => new[] { Main, Contrast, Curvature, Propensity, Dropout, Censoring }.OfType<Formula>();

    /// <summary>The variables on which the optimal rule can depend.</summary>
    public IEnumerable<BoundExpression> RuleExpressions =>
        Nonlinear is null && !Source.Flexible.HasFlag(FlexibleParts.QFunction)
            ? Contrast.Expressions.Concat(Curvature.Expressions)
            : QInputs;

    /// <summary>The variables that must be observed before this decision, for a patient who faces it.</summary>
    public IEnumerable<BoundExpression> History =>
        QInputs
            .Concat(Propensity?.Expressions ?? [])
            .Concat(KnownProbabilities.OfType<BoundExpression>())
            .Concat(Dose?.Ends ?? [])
            .Concat(RuleInputs)
            .Distinct();

    /// <summary>The dropout formula's variables that are known only once this stage's treatment is.</summary>
    public IEnumerable<BoundExpression> DropoutAfterTreatment =>
        Dropout?.Expressions.Where(input => input.Tree.ColumnNames().Contains(Treatment.Name)) ?? [];

    /// <summary>The dropout formula's variables that are known before this stage's treatment.</summary>
    public IEnumerable<BoundExpression> DropoutHistory => Dropout?.Expressions.Except(DropoutAfterTreatment) ?? [];

    /// <summary>The eligibility and feasibility conditions.</summary>
    public IEnumerable<BoundExpression> Conditions => Feasible.Prepend(Eligible).OfType<BoundExpression>();

    public static string Name(int number, string treatment) => $"Stage {number} ({treatment})";
}
