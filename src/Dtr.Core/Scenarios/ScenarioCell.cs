namespace Dtr.Core;

/// <summary>A contrast coefficient that a simulation follows. <paramref name="Truth"/> is NaN where the scenario gives none.</summary>
internal sealed record TrackedCoefficient(int Stage, string Term, string? Option, double Truth);

/// <summary>A scenario at one n and one value of each parameter, checked and bound by way of a large pilot data set.</summary>
internal sealed class ScenarioCell
{
    /// <summary>The name under which expressions may use the number of patients.</summary>
    public const string SizeName = "n";

    /// <summary>Enough to see every level that a replicate could rely on, and to estimate starting values well.</summary>
    private const int PilotPatients = 2_000;

    private readonly PatientGenerator generator;
    private readonly PatientGenerator valueGenerator;

    private ScenarioCell(Scenario scenario, Model model)
    {
        Scenario = scenario;
        Steps = GeneratorBinder.Bind(model, scenario.Generate);
        generator = new PatientGenerator(Steps, model.Parameters);
        List<Note> notes = [];
        Pilot = Cohort.Prepare(WithDrawnOptions(model), generator.Generate(PilotPatients, 0, Purpose.Pilot, 0), notes);
        Notes = [.. notes.Distinct()];
        ReplicateModel = model with { Stages = [.. Model.Stages.Select(stage => stage.Source with { Options = stage.Options.Count < 2 ? [] : stage.Labels })] };
        ValueSteps = Core.ValueSteps.Arrange(Steps, Model);
        valueGenerator = new PatientGenerator(ValueSteps, model.Parameters);
        (Coefficients, Optimal) = Truth.Read(scenario, Pilot);
    }

    public Scenario Scenario { get; }

    public int Patients => Scenario.Patients;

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

    /// <summary>The regime that the truth defines, or null unless every stage has one.</summary>
    public Regime? Optimal { get; }

    /// <summary>What binding the model noticed. Any count in them is of the pilot's patients.</summary>
    public ValueList<Note> Notes { get; }

    /// <summary>The model with its options listed, so that a replicate that lacks one fails rather than changes.</summary>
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

    /// <summary>The data of one replicate, counted from 1.</summary>
    public Table Generate(long seed, uint replicate) => generator.Generate(Patients, seed, Purpose.Data, replicate);

    /// <summary>The outcomes of a replicate's fresh patients under a regime. Every regime meets the same random numbers.</summary>
    public double[] Outcomes(Regime regime, int patients, long seed, uint replicate) =>
        valueGenerator.Outcomes(regime, Model.Outcome.Tree, patients, seed, replicate);

    /// <summary>A treatment that is drawn directly has its distribution's values as options, however rare one is in the pilot.</summary>
    private Model WithDrawnOptions(Model model) => model with
    {
        Stages = [.. model.Stages.Select(stage => (stage.Options.Count, Steps.FirstOrDefault(step => step.Variable.Name == stage.Treatment)) switch
        {
            (0, { Distribution: Distribution.Bernoulli }) => stage with { Options = ["0", "1"] },
            (0, { Distribution: Distribution.Categorical } step) =>
                stage with { Options = [.. step.Categories.Order(Comparer<Cell>.Create(LabelOrder.Compare)).Select(value => value.Label(ColumnKind.Number))] },
            _ => stage,
        })],
    };
}
