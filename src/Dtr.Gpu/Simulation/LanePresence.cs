using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Whether a generated patient faces a stage's decision, and among which options, as Core's <see cref="Screening"/> finds it.</summary>
/// <param name="Eligible">The patient is known to be eligible.</param>
/// <param name="Open">For each option, its condition holds.</param>
/// <param name="Unsure">A condition that matters is missing.</param>
/// <param name="Choices">How many options are open.</param>
internal sealed record LanePresence(Mask Eligible, Mask[] Open, Mask Unsure, Real Choices)
{
    public Mask Known => Eligible & !Unsure;

    public Mask Choosing => Known & (Choices >= 2);

    public static LanePresence Of(BoundStage stage, ExpressionCompiler expressions, Patient patient)
    {
        Operand eligible = Test(stage.Eligible);
        (Mask unsure, Real choices) = (eligible.IsMissing, 0);
        var open = new Mask[stage.Options.Count];
        for (int option = 0; option < open.Length; option++)
        {
            Operand feasible = Test(stage.Feasible[option]);
            open[option] = feasible.IsTrue;
            unsure |= eligible.IsTrue & feasible.IsMissing;
            choices += open[option].Indicator;
        }

        return new LanePresence(eligible.IsTrue, open, unsure, choices);

        Operand Test(BoundExpression? condition) =>
            condition is null ? new Operand(1, false, true) : expressions.Read(condition.Tree, patient.Get);
    }

    public static int Length(BoundStage stage) => stage.Conditions.Sum(condition => 2 + Generator.Length(condition.Tree));

    /// <summary>Whether the patient could choose an option that nobody in the pilot could.</summary>
    public Mask HasNewChoice(BoundStage stage)
    {
        Mask found = false;
        for (int option = 0; option < Open.Length; option++)
        {
            found |= stage.Arms.Contains(option) ? false : Open[option];
        }

        return found & Choosing;
    }
}
