namespace Dtr.Core;

/// <summary>A coefficient of a contrast or a curvature that a simulation follows. <paramref name="Truth"/> is NaN where the scenario gives none.</summary>
internal sealed record TrackedCoefficient(int Stage, string Term, string? Option, double Truth, bool IsCurvature);

/// <summary>A scenario at one n and one value of each parameter, checked and bound by way of a large pilot data set.</summary>
internal sealed class ScenarioCell
{
    /// <summary>The name under which expressions may use the number of patients.</summary>
    public const string SizeName = "n";

    /// <summary>Enough to see every level that a replicate could rely on, and to estimate starting values well.</summary>
    private const int PilotPatients = 2_000;

    private readonly PatientGenerator generator;
    private readonly PatientGenerator valueGenerator;
    private readonly TrueOutcome outcome;
    private bool? usesSize;

    private ScenarioCell(Scenario scenario, Model model)
    {
        Scenario = scenario;
        ClusterSize = ClusterSizeOf(scenario);
        Steps = GeneratorBinder.Bind(model, scenario.Generate, scenario.ClusterSize.HasValue);
        generator = new PatientGenerator(Steps, model.Parameters);
        List<Note> notes = [];
        Pilot = Cohort.Prepare(
            WithDrawnOptions(model),
            generator.Generate(PilotPatients, 0, Purpose.Pilot, 0),
            notes,
            inspect: (bound, screening, _) => notes.AddRange(ChoiceChecks.OnTreatmentCells(bound, screening))
        );
        Notes = [.. notes.Distinct(), .. IdleTreatments(), .. Truth.OnLearntTerms(scenario, Pilot)];
        ReplicateModel = model with
        {
            Stages =
            [
                .. Model.Stages.Select(stage => stage.Source with { Options = stage.Options.Count < 2 ? [] : stage.Labels }),
            ],
        };
        ValueList<StatedRule> stated = StatedRule.Bind(scenario, Model, Steps);
        ValueSteps = Core.ValueSteps.Arrange(Steps, Model, stated);
        valueGenerator = new PatientGenerator(ValueSteps, model.Parameters);
        outcome = TrueOutcome.Of(Model);
        (Coefficients, Optimal) = Truth.Read(scenario, Pilot, stated);
    }

    public Scenario Scenario { get; private set; }

    public int Patients => Scenario.Patients;

    /// <summary>
    /// The patients in each of a replicate's clusters but the last, which has those left over; 1 without clusters. The pilot's patients
    /// and the fresh ones each have a cluster to themselves, since only their distribution matters.
    /// </summary>
    public int ClusterSize { get; }

    /// <summary>The model with its arms and codings as the pilot has them.</summary>
    public BoundModel Model => Pilot.Model;

    /// <summary>The value of every <see cref="Constant"/>, n among them.</summary>
    public ValueList<Parameter> Parameters => Model.Source.Parameters;

    /// <summary>How a replicate's patients are made, in the order written.</summary>
    public ValueList<GeneratorStep> Steps { get; }

    /// <summary>How fresh patients are made: the same streams, ordered so that a regime can set each treatment as its step is reached.</summary>
    public ValueList<GeneratorStep> ValueSteps { get; }

    /// <summary>The pilot's patients, which are the same for every seed.</summary>
    public Cohort Pilot { get; }

    /// <summary>The contrast coefficients, stage 1 first.</summary>
    public ValueList<TrackedCoefficient> Coefficients { get; }

    /// <summary>Null unless every stage has a truth or states its best treatment.</summary>
    public OptimalRegime? Optimal { get; }

    /// <summary>Notes from binding the model. Any count in them is of the pilot's patients.</summary>
    public ValueList<Note> Notes { get; }

    /// <summary>The model with its options listed, so that a replicate that lacks one fails instead of fitting another model.</summary>
    public Model ReplicateModel { get; }

    public static ScenarioCell Create(Scenario scenario)
    {
        if (scenario.Patients is < 2 or > Limits.GeneratedPatients)
        {
            throw ProblemException.Model($"n must be from 2 to {Numerals.Count(Limits.GeneratedPatients, "patient")}.");
        }

        Model model = scenario.Model;
        model = model with { Parameters = [.. model.Parameters, new Parameter(SizeName, scenario.Patients)] };
        ModelRules.Check(model);
        return new ScenarioCell(scenario, model);
    }

    public static int ClusterSizeOf(Scenario scenario)
    {
        string given = scenario.ClusterSize.Or("1");
        double size = Numerals.TryParse(given, out double number)
            ? number
            : scenario.Model.Parameters.FirstOrDefault(parameter => parameter.Name == given)?.Value
                ?? throw ProblemException.Model(
                    $"cluster_size is a whole number or the name of a parameter, and '{given}' is neither."
                );
        return size >= 1 && size < scenario.Patients && double.IsInteger(size)
            ? (int)size
            : throw ProblemException.Model(
                $"cluster_size is {Numerals.Exact(size)}, but must be a whole number from 1 to less than n, which is {scenario.Patients}."
            );
    }

    /// <summary>The cell at another n. Unless some expression uses n, it is not bound again, and <see cref="SharesBinding"/>.</summary>
    public ScenarioCell WithPatients(int patients)
    {
        // Binding without n among the parameters fails exactly if it is used.
        usesSize ??= Results.Catch(() => new ScenarioCell(Scenario, Scenario.Model)) is Failure<ScenarioCell>;
        Scenario resized = Scenario with { Patients = patients };
        if (usesSize.Value || patients <= ClusterSize)
        {
            return Create(resized);
        }

        var cell = (ScenarioCell)MemberwiseClone();
        cell.Scenario = resized;
        return cell;
    }

    /// <summary>Whether two cells differ in nothing but the number of patients to generate.</summary>
    public bool SharesBinding(ScenarioCell other) => ReferenceEquals(Pilot, other.Pilot);

    /// <summary>The data of one replicate, counted from 1.</summary>
    public Table Generate(long seed, uint replicate) => generator.Generate(Patients, seed, Purpose.Data, replicate, ClusterSize);

    /// <summary>The outcomes of a replicate's fresh patients under a regime. All regimes use common random numbers.</summary>
    public double[] Outcomes(Regime regime, int patients, long seed, uint replicate) =>
        valueGenerator.Outcomes(regime, outcome, patients, seed, replicate);

    public double[] Outcomes(OptimalRegime regime, int patients, long seed, uint replicate) =>
        valueGenerator.Outcomes(regime, outcome, patients, seed, replicate);

    public double[] Outcomes(EmbeddedRegime regime, int patients, long seed, uint replicate) =>
        valueGenerator.Outcomes(regime, outcome, patients, seed, replicate);

    /// <summary>Refuses a scenario whose regimes cannot be valued, before a study finds that out in every replicate.</summary>
    public void RequireValues() => RequireValues("Change the scenario, or skip the regimes' values with --value-patients 0.");

    public void RequireValues(string remedy)
    {
        if ((MisspeltOption() ?? CensoredValues() ?? UnvaluedOptimum()) is { } fault)
        {
            throw ProblemException.Model($"{fault} {remedy}");
        }
    }

    /// <summary>A regime sets the option itself, which later statements would not recognise under another spelling.</summary>
    private string? MisspeltOption()
    {
        List<BoundStage> labelled =
        [
            .. Model.Stages.Where(stage => Steps.Any(step => step.Variable == stage.Treatment with { Kind = ColumnKind.Text })),
        ];
        Table? drawn = labelled.Count == 0 ? null : generator.Generate(PilotPatients, 0, Purpose.Pilot, 0);
        IEnumerable<string> faults =
            from stage in labelled
            from label in drawn!.Find(stage.Treatment.Name)!.Texts.Select(Cell.Of)
            where TreatmentLabels.Match(stage.Options, label, ColumnKind.Text) >= 0 && stage.Options.IndexOf(label) < 0
            select $"{stage.Title}: generate gives the text '{label.Text}', which is not spelt exactly as any of the options "
                + $"{Listing.Quoted(stage.Labels)}, or stands for a number.";
        return faults.FirstOrDefault();
    }

    private string? CensoredValues()
    {
        return Model.Survival is null ? null : Uncensoring.Fault(Model, Steps, Observed, Fresh);

        double[] Observed(Expression expression) => generator.AsGenerated(expression, PilotPatients);
        double[] Fresh(Expression expression) =>
            ProblemException.At("With the censoring lifted", () => valueGenerator.AsGenerated(expression, PilotPatients));
    }

    private string? UnvaluedOptimum()
    {
        bool hasGaps = Steps.Any(step => step.MayBeMissing);
        if (Optimal is null || (!hasGaps && Optimal.Stated.Count == 0))
        {
            return null;
        }

        string hint = hasGaps ? " An NA is lifted for fresh patients only where it just hides a value." : "";
        return Results
            .Catch(() => Outcomes(Optimal, PilotPatients, 0, 0))
            .Match<string?>(_ => null, problem => problem.Message + hint);
    }

    /// <summary>A regime sets the treatment's own variable, so the outcome must be written in that rather than in what it was made from.</summary>
    private IEnumerable<Note> IdleTreatments()
    {
        HashSet<string> causes = Core.ValueSteps.Sources([.. Steps.Select(Uncensoring.Lifted)], Model.Outcome.Tree.ColumnNames());
        return Pilot
            .Stages.Select(data => data.Stage)
            .Where(stage => !causes.Contains(stage.Treatment.Name))
            .Select(stage =>
                Note.Warning(
                    $"{stage.Title}: The outcome is not made from '{stage.Treatment.Name}', so no regime can change it there. "
                        + "If the treatment should have an effect, write the later statements in the treatment itself."
                )
            );
    }

    /// <summary>A treatment that everyone draws directly has its distribution's values as options, however rare one is in the pilot.</summary>
    private Model WithDrawnOptions(Model model) =>
        model with
        {
            Stages =
            [
                .. model.Stages.Select(stage =>
                    (
                        stage.Options.Count > 0 || stage.Eligible.HasValue || stage.Dose.HasValue,
                        Steps.FirstOrDefault(step => step.Variable.Name == stage.Treatment)
                    ) switch
                    {
                        (false, { Distribution: Distribution.Bernoulli }) => stage with { Options = ["0", "1"] },
                        (false, { Distribution: Distribution.Categorical } step) => stage with
                        {
                            Options =
                            [
                                .. step
                                    .Categories.Order(Comparer<Cell>.Create(LabelOrder.Compare))
                                    .Select(value => value.Label(ColumnKind.Number)),
                            ],
                        },
                        _ => stage,
                    }
                ),
            ],
        };
}
