namespace Dtr.Core;

/// <summary>
/// The analysed patients as numbers, ready for any method. Every array in it has an element for each patient, finite
/// whether or not it applies to them, so that stages line up and a patient is left out by a weight of 0.
/// </summary>
/// <param name="Model">The model, with its arms and codings learnt.</param>
/// <param name="Table">The patients' rows, in the columns that the model uses.</param>
/// <param name="Sample">Who was left out.</param>
/// <param name="Complete">1 for a patient who lacks nothing, and 0 for a dropout, who is kept only for the dropout models.</param>
/// <param name="Outcome">The outcome.</param>
/// <param name="Stages">The stages that somebody faced, the first decision first.</param>
/// <param name="Dropouts">The dropout models in which somebody was lost.</param>
internal sealed record Cohort(
    BoundModel Model,
    Table Table,
    Sample Sample,
    double[] Complete,
    double[] Outcome,
    IReadOnlyList<StageData> Stages,
    IReadOnlyList<DropoutData> Dropouts
)
{
    public int Size => Table.RowCount;

    public required SamplingDesign Sampling { get; init; }

    /// <summary>Null unless the outcome is a survival time. Censored patients are complete and active, with a censoring weight of 0.</summary>
    public FollowUp? FollowUp { get; init; }

    /// <summary>1 for a patient whose outcome is known.</summary>
    public double[] Uncensored => FollowUp?.Uncensored ?? Complete;

    /// <summary>The labels of the codes in <see cref="Table"/>.</summary>
    public Codebook Codebook { get; init; } = Codebook.Empty;

    /// <summary>Where terms were selected on these patients: what from, and which.</summary>
    public CohortSelection? Selection { get; init; }

    public TableReader Reader => new(Table, Model.Source.Parameters);

    /// <summary>Binds a model to a table and prepares its patients.</summary>
    /// <param name="model">The model.</param>
    /// <param name="table">The data.</param>
    /// <param name="notes">Collects notes and warnings.</param>
    /// <param name="policy">A regime under evaluation, whose inputs the patients need too.</param>
    /// <param name="inspect">Sees every row of the model's columns once they are screened, before any is dropped or the preparation can fail.</param>
    public static Cohort Prepare(
        Model model,
        Table table,
        ICollection<Note> notes,
        IRuleInputs? policy = null,
        Action<BoundModel, Screening, Table>? inspect = null
    )
    {
        if (model.Imputation.HasValue)
        {
            // Here the stacked sets would pass for one large study. Whatever pools them prepares each set without the key.
            throw ProblemException.Model(
                "A simulation or a batch of fits takes single data sets, not multiple imputation. Remove the imputation key."
            );
        }

        if (table.RowCount == 0)
        {
            throw ProblemException.Data("The data have no patients.");
        }

        var catalog = new Catalog(table, model.Parameters, notes);
        BoundModel bound = new ModelBinder(model, catalog, notes).Bind(policy);
        DataAdvice.OnColumns(bound, catalog).ForEach(notes.Add);
        return CohortBuilder.Build(bound, catalog, notes, inspect);
    }

    /// <summary>A stage's place in <see cref="Stages"/>; -1 for one that is skipped.</summary>
    public int IndexOf(BoundStage stage) => Stages.ToList().FindIndex(data => data.Stage.Number == stage.Number);

    /// <summary>Each patient's fold, stratified by treatment sequence so that every fold has every arm.</summary>
    public int[] Folds(FitOptions options, uint round) =>
        Sampling.Folds(
            [
                Array.ConvertAll(Uncensored, known => (int)known),
                .. Stages.Select(stage => stage.Treatment.ArmsOf(stage.Treatment.Received)),
            ],
            options,
            round
        );

    /// <summary>The same patients with other versions of the stages, in the model too.</summary>
    public Cohort With(IReadOnlyList<StageData> stages) =>
        this with
        {
            Model = Model with
            {
                Stages = [.. Model.Stages.Select(stage => IndexOf(stage) is >= 0 and int index ? stages[index].Stage : stage)],
            },
            Stages = stages,
        };

    /// <summary>The cohort of some of these sampling units, which may repeat, coded as this one is.</summary>
    public Cohort Take(int[] units)
    {
        (int[] rows, SamplingDesign design) = Sampling.Take(units);
        return CohortBuilder.Rebuild(Model, Table.Take(rows), design);
    }
}

/// <summary>One stage of a cohort. Arrays of arrays have one for each of <see cref="BoundStage.Arms"/>, the reference first.</summary>
internal sealed record StageData
{
    public required BoundStage Stage { get; init; }

    /// <summary>1 for a complete patient who faced a choice here, and 0 for everyone else.</summary>
    public required double[] Active { get; init; }

    public required Treatment Treatment { get; init; }

    public required Basis Main { get; init; }

    public required Basis Contrast { get; init; }

    /// <summary>The terms that the square of a dose multiplies; null for options.</summary>
    public Basis? Curvature { get; init; }

    /// <summary>Null but in the accelerated failure time form.</summary>
    public StageTime? Time { get; init; }

    public required double[] Offset { get; init; }

    /// <summary>Q-learning's weight: one over the working variance for an active patient, and 0 for everyone else.</summary>
    public required double[] Precision { get; init; }

    /// <summary>The propensity model's columns, where it is estimated.</summary>
    public required Basis? Propensity { get; init; }

    /// <summary>Each arm's propensity where it is known, summing to 1 over an active patient's feasible arms.</summary>
    public required double[][]? KnownProbabilities { get; init; }

    public int Arms => Treatment.Arms;

    public int Size => Active.Length;

    /// <summary>The rows of the active patients.</summary>
    public IEnumerable<int> Rows => Enumerable.Range(0, Size).Where(row => Active[row] != 0);
}

/// <summary>One of the dropout models, as numbers. A complete patient's weight is one over the product of their probabilities of staying.</summary>
/// <param name="Stage">The stage.</param>
/// <param name="Model">Its group and formula.</param>
/// <param name="AtRisk">1 for the patients in the model.</param>
/// <param name="Stayed">1 for those of them who did not drop out.</param>
/// <param name="Terms">Its columns.</param>
internal sealed record DropoutData(BoundStage Stage, DropoutModel Model, double[] AtRisk, double[] Stayed, Basis Terms)
{
    /// <summary>The logistic regression of staying, with each patient counted as often as <paramref name="counts"/> says.</summary>
    public Logistic Regression(double[] counts) => new(Terms, [AtRisk.Minus(Stayed), Stayed], [AtRisk, AtRisk], counts);
}
