using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Where one regime's rule is read from, and where its results go.</summary>
/// <param name="Coefficients">The contrasts' coefficients of the formulas' own terms, stage 1 first.</param>
/// <param name="Results">The mean outcome, not finite if some patient has none; then the mean squared difference from the optimal regime's.</param>
internal sealed record RegimeSlots(Scratch Coefficients, Scratch Results);

/// <summary>Records the pass that generates fresh patients under each regime. One routine serves all, on the same draws.</summary>
internal sealed class RegimeValues(
    Workspace space,
    ScenarioCell cell,
    ExpressionCompiler expressions,
    Draws draws,
    ModelRows rows
)
{
    private readonly Generator generator = new(expressions, draws, Purpose.ValuePatients);

    /// <param name="patients">How many fresh patients there are.</param>
    /// <param name="optimal">The optimal regime, if the scenario has one.</param>
    /// <param name="estimated">The others.</param>
    public void Record(Integer patients, RegimeSlots? optimal, RegimeSlots[] estimated) => space.Pass("Values", () =>
        {
            RegimeSlots[] regimes = optimal is null ? estimated : [optimal, .. estimated];
            Scratch alarms = space.Reserve(regimes.Length);
            (StoredFactor best, StoredFactor own) = (space.Tile(), space.Tile());
            List<Routine> routines = Program(patients).Compile(3, arguments => new Scratch(arguments[2]));
            Routine add = Routine.Define("AddOutcomes", 5, AddOutcomes);
            Flow.For(regimes.Length, regime => alarms[regime] = 0);
            Array.ForEach(regimes, regime => (regime.Results[0], regime.Results[1]) = (0, 0));

            Workspace.EachTile(patients, tile =>
            {
                generator.Fills.ForEach(fill => fill(tile));
                for (int i = 0; i < regimes.Length; i++)
                {
                    Integer outcomes = (i == 0 ? best : own).Slots.Start;
                    routines.ForEach(routine =>
                        routine.Call(tile[0], tile[1], regimes[i].Coefficients.Start, outcomes, alarms.Start + i)
                    );
                    add.Call(tile[0], tile[1], outcomes, best.Slots.Start, regimes[i].Results.Start);
                }
            });

            for (int i = 0; i < regimes.Length; i++)
            {
                Scratch results = regimes[i].Results;
                results[0] = Real.Select(alarms[i] > 0, double.NaN, results[0] / patients.Real);
                results[1] = optimal is null ? 0 : Real.Select(optimal.Results[0].IsFinite, results[1] / patients.Real, 0);
            }
        });

    private static void AddOutcomes(Integer[] arguments)
    {
        (Scratch outcomes, Scratch best, Scratch results) = (new(arguments[2]), new(arguments[3]), new(arguments[4]));
        (Variable total, Variable squares) = (new(results[0]), new(results[1]));
        Flow.For(arguments[1] - arguments[0], row =>
        {
            Real outcome = outcomes[row];
            Real difference = outcome - best[row];
            total.Value += outcome;
            squares.Add(difference, difference);
        });

        (results[0], results[1]) = (total.Value, squares.Value);
    }

    private PatientProgram Program(Integer patients)
    {
        var program = new PatientProgram(space, "Follow", patients);
        foreach (GeneratorStep step in cell.ValueSteps)
        {
            BoundStage? stage = cell.Model.Stages.FirstOrDefault(stage => stage.Treatment.Name == step.Variable.Name);
            generator.Declare(step, stage?.Options ?? []);
            int length = stage is null
                ? Generator.Length(step)
                : LanePresence.Length(stage)
                    + (stage.Arms.Count * FormulaColumns.Length(stage.Contrast))
                    + (stage.Eligible is null ? 0 : Generator.Length(step));
            program.Add(length, patient =>
            {
                (Real value, Mask isInvalid) = stage is null ? generator.Run(step, patient) : Treat(stage, step, patient);
                patient.Set(step.Variable.Name, value);
                patient.Raise(Alarm.Invalid, isInvalid);
            });
        }

        Expression outcome = cell.Model.Outcome.Tree;
        program.Add(Generator.Length(outcome), patient =>
            new Scratch(patient.Arguments[1])[patient.Row.InTile] = expressions.Compile(outcome, patient.Get)
        );
        return program;
    }

    /// <summary>What Core's <see cref="Decider"/> recommends. A patient who is not eligible keeps the treatment generated.</summary>
    private (Real Value, Mask IsInvalid) Treat(BoundStage stage, GeneratorStep step, Patient patient)
    {
        LanePresence presence = LanePresence.Of(stage, expressions, patient);
        Real only = 0;
        for (int option = 0; option < stage.Options.Count; option++)
        {
            only = Real.Select(presence.Open[option], expressions.Code(stage.Options[option]), only);
        }

        (Real best, Mask isUnknown) = stage.Arms.Count == 0 ? (0, true) : Best(stage, presence, patient);
        Real treatment = Real.Select(presence.Choices >= 2, best, only);
        Mask isUndetermined =
            presence.Unsure
            | (presence.Eligible & (presence.Choices < 1))
            | (presence.Choosing & isUnknown)
            | presence.HasNewChoice(stage);
        if (presence.Eligible.IsAlways)
        {
            return (treatment, isUndetermined);
        }

        (Real generated, Mask isInvalid) = generator.Run(step, patient);
        return (Real.Select(presence.Eligible, treatment, generated), isUndetermined | (!presence.Eligible & isInvalid));
    }

    private (Real Option, Mask IsUnknown) Best(BoundStage stage, LanePresence presence, Patient patient)
    {
        int position = cell.Model.Stages.Count(earlier => earlier.Number < stage.Number && earlier.Arms.Count > 0);
        Scratch coefficients = new Scratch(patient.Arguments[0]).From(
            rows.Stages[..position].Sum(earlier => earlier.Width - earlier.Main.Length)
        );
        Real[] terms = FormulaColumns.Evaluate(stage.Contrast, expressions, patient);
        var contrasts = new Real[stage.Arms.Count - 1];
        for (int arm = 0; arm < contrasts.Length; arm++)
        {
            contrasts[arm] = 0;
            for (int term = 0; term < terms.Length; term++)
            {
                contrasts[arm] = Real.Fma(terms[term], coefficients[(arm * terms.Length) + term], contrasts[arm]);
            }
        }

        Mask[] takeovers = Choices.Takeovers(
            contrasts,
            [.. stage.Arms.Select(option => presence.Open[option])],
            rows.Direction,
            rows.Stages[position].Tie()
        );
        Real[] options = [.. stage.Arms.Select(option => (Real)expressions.Code(stage.Options[option]))];
        Mask isUnknown = stage.Contrast.Variables.Aggregate(
            FormulaColumns.HasNewLevel(stage.Contrast, expressions, patient),
            (any, variable) => any | !expressions.Read(variable.Source.Tree, patient.Get).IsFinite
        );
        return (Choices.Chosen(takeovers, options[0], options[1..]), isUnknown);
    }
}
