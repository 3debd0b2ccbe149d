using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Records the pass that generates a replicate's patients and leaves them as the estimators read them.</summary>
internal sealed class GeneratedRows
{
    private readonly Workspace space;
    private readonly ScenarioCell cell;
    private readonly ExpressionCompiler expressions;
    private readonly LaneScreening screening;
    private readonly FormulaColumns columns;
    private readonly PatientProgram program;
    private readonly bool needsPropensities;
    private readonly double[] everyone;
    private readonly Dictionary<Method, Cohort> pilots;

    public GeneratedRows(
        Workspace space,
        ScenarioCell cell,
        ExpressionCompiler expressions,
        Draws draws,
        ValueList<Method> methods,
        bool weighsFollowers
    )
    {
        (this.space, this.cell, this.expressions) = (space, cell, expressions);
        needsPropensities = weighsFollowers || methods.Any(method => method.Estimator().UsesPropensity);
        pilots = methods.ToDictionary(method => method, method => cell.Pilot.For(method));
        program = new PatientProgram(space, "Generate", space.Rows);
        columns = new FormulaColumns(space, expressions, program, cell.Pilot);
        screening = new LaneScreening(cell, expressions);
        everyone = cell.Pilot.Complete;
        Alarms = space.Reserve(2);

        var generator = new Generator(expressions, draws, Purpose.Data, cell.ClusterSize);
        foreach (GeneratorStep step in cell.Steps)
        {
            generator.Declare(step);
            program.Add(Generator.Length(step), patient =>
            {
                (Real value, Mask isInvalid) = generator.Run(step, patient);
                patient.Set(step.Variable.Name, value);
                patient.Raise(Alarm.Invalid, isInvalid);
            });
        }

        screening.AddTo(program);
        Complete = screening.MayLose
            ? columns.Store(1, patient => screening.IsComplete(patient).Indicator, isBinary: true)
            : Product.One;
        StageRows[] stages = [.. cell.Pilot.Stages.Select(Stage)];
        Rows = new ModelRows(Product.One, Outcome(), cell.Model.Direction, stages, [.. cell.Pilot.Dropouts.Select(Dropout)])
        {
            ClusterSize = cell.Model.Sampling.Cluster is null ? 1 : cell.ClusterSize,
        };
        space.Pass("Patients", () =>
        {
            List<Routine> routines = program.Compile(0, _ => Alarms);
            (Alarms[(int)Alarm.Invalid], Alarms[(int)Alarm.Surprise]) = (0, 0);
            Workspace.EachTile(space.Rows, tile =>
            {
                generator.Fills.ForEach(fill => fill(tile));
                routines.ForEach(routine => routine.Call(tile));
                columns.Finishes.ForEach(finish => finish(tile));
            });
        });
    }

    public ModelRows Rows { get; }

    /// <summary>1 for a patient who lacks nothing.</summary>
    public Product Complete { get; }

    /// <summary>What has been subtracted from the outcome in <see cref="Rows"/>.</summary>
    public Real OutcomeCentre { get; private set; } = 0;

    /// <summary>A slot for each <see cref="Alarm"/>.</summary>
    public Scratch Alarms { get; }

    /// <summary>For each stage, how its contrast's columns were conditioned.</summary>
    public List<Conditioning> Contrasts { get; } = [];

    /// <summary>For each stage, the columns of its propensity, if that is estimated.</summary>
    public List<Product[]?> Propensities { get; } = [];

    /// <summary>An outcome far from zero is centred. With an intercept at every stage, no contrast notices.</summary>
    private Factor Outcome()
    {
        const double FarInSpreads = 100;
        Factor outcome = columns.Number(cell.Model.Outcome.Tree);
        double[] values = cell.Pilot.Outcome;
        double mean = Vectors.Dot(values, everyone) / everyone.Total();
        double spread = Math.Sqrt(
            Vectors.Dot(Vectors.Of(values.Length, row => (values[row] - mean) * (values[row] - mean)), everyone)
                / everyone.Total()
        );
        if (
            !(Math.Abs(mean) > FarInSpreads * spread && spread > 0)
            || cell.Pilot.Stages.Any(stage => !stage.Stage.Main.Coding.HasIntercept)
        )
        {
            return outcome;
        }

        double grain = Math.ScaleB(1, Math.ILogB(1.1 * spread));
        Real centre = space.Argument(Math.Round(mean / grain) * grain);
        OutcomeCentre = centre;
        return space.Computed(row => row[outcome] - centre);
    }

    private StageRows Stage(StageData pilot)
    {
        BoundStage stage = pilot.Stage;
        int length = LanePresence.Length(stage);
        bool isForAll = stage.Eligible is null && stage.Feasible.Count(condition => condition is null) >= 2;
        double[] inPilot = isForAll ? everyone : pilot.Active;
        Mask IsActive(Patient patient) => screening.IsActive(stage, patient);

        FormulaTerms contrast = columns.Read(stage.Contrast, inPilot, IsActive);
        FormulaTerms? propensity = stage.Propensity is { } formula ? columns.Read(formula, inPilot, IsActive) : null;
        Contrasts.Add(contrast.Conditioning);
        Propensities.Add(propensity?.Terms);

        // The pilot's spread differs in its last bits between machines.
        int tie = space.AddArguments(pilot.Treatment.Tie > 0 ? Math.ScaleB(1, Math.ILogB(pilot.Treatment.Tie)) : 0);
        return new StageRows
        {
            Active = isForAll ? Complete : columns.Store(length, patient => IsActive(patient).Indicator, isBinary: true),
            Received = [.. stage.Arms.Skip(1).Select(option => columns.Indicator(stage.Treatment, stage.Options[option]))],
            Feasible =
            [
                .. stage.Arms.Select(option =>
                    stage.Feasible[option] is null || stage.Arms.Count == 2
                        ? Product.One
                        : columns.Store(
                            length,
                            patient => LanePresence.Of(stage, expressions, patient).Open[option].Indicator,
                            isBinary: true
                        )
                ),
            ],
            Main = columns.Read(stage.Main, inPilot, IsActive).Terms,
            CompletedMains = pilots
                .Select(own => (Method: own.Key, own.Value.Model.Stages[stage.Number - 1].Main))
                .Where(own => own.Main != stage.Main)
                .ToDictionary(own => own.Method, own => columns.Read(own.Main, inPilot, IsActive).Terms),
            Contrast = contrast.Terms,
            Offset =
                stage.Main.Offsets.Count == 0
                    ? Product.Zero
                    : columns.Number(stage.Main.Offsets.Select(offset => offset.Tree).Aggregate(Sum)),
            Precision = stage.Variance is { } variance ? Precision(stage, variance.Tree) : Product.One,
            Propensity = propensity is not null && needsPropensities ? Logistic(propensity, WarmStart.ModelOf(pilot)) : null,
            KnownProbabilities =
                stage.KnownProbabilities.Count == 0
                    ? null
                    : LanePropensities.Store(stage, expressions, screening, program, space),
            Tie = () => Shared.Real(tie),
        };
    }

    private static Expression Sum(Expression a, Expression b) => new Apply(Operation.Add, [a, b], ColumnKind.Number);

    private StoredFactor Precision(BoundStage stage, Expression variance) =>
        columns.Store(2 + Generator.Length(variance), patient =>
        {
            Real value = expressions.Compile(variance, patient.Get);
            Mask isUsable = (value > 0) & (1 / value).IsFinite;
            patient.Raise(Alarm.Invalid, screening.IsActive(stage, patient) & !isUsable);
            return Real.Select(isUsable, 1 / value, 0);
        });

    private DropoutRows Dropout(DropoutData pilot)
    {
        (BoundStage stage, DropoutGroup group) = (pilot.Stage, pilot.Model.Group);
        Mask IsAtRisk(Patient patient) => screening.IsAtRisk(stage, group, patient);
        return new DropoutRows(
            columns.Store(LanePresence.Length(stage), patient => IsAtRisk(patient).Indicator, isBinary: true),
            columns.Store(2, patient => (!screening.IsLost(stage, group, patient)).Indicator, isBinary: true),
            Logistic(columns.Read(pilot.Model.Formula, pilot.AtRisk, IsAtRisk), WarmStart.ModelOf(pilot))
        );
    }

    private LogisticTerms Logistic(FormulaTerms terms, Logistic inPilot)
    {
        Logistic conditioned = inPilot with { Terms = Basis.Plain(inPilot.Terms.Names, terms.Conditioning.OfPilot()) };
        int start = space.AddArguments(WarmStart.Numbers(conditioned, isWarm: true));
        return new LogisticTerms(terms.Terms, i => Shared.Real(i + start));
    }
}
