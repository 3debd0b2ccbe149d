namespace Dtr.Core;

/// <summary>Frees fresh patients from censoring, and checks that what is left is the survival time that the censoring hid.</summary>
internal static class Uncensoring
{
    /// <summary>Later than any event. Infinity would make died*survival + (1 - died)*end no number.</summary>
    private const double Never = 1e100;

    private const double Rounding = 1e-9;

    /// <summary>The step for a fresh patient: a marked indicator is 0, and a marked time never comes.</summary>
    public static GeneratorStep Lifted(GeneratorStep step)
    {
        if (!step.IsCensoring)
        {
            return step;
        }

        bool isIndicator = step.Distribution == Distribution.Bernoulli || step.Variable.Kind == ColumnKind.Logical;
        return step with { Distribution = Distribution.Computed, Arguments = [Literal.Of(isIndicator ? 0 : Never)] };
    }

    /// <summary>Why a survival scenario's true values cannot be known; null if they can.</summary>
    /// <param name="model">The model.</param>
    /// <param name="steps">How its patients are generated.</param>
    /// <param name="observed">Evaluates an expression for some patients.</param>
    /// <param name="fresh">Does so for the same patients with the censoring lifted.</param>
    public static string? Fault(
        BoundModel model,
        ValueList<GeneratorStep> steps,
        Func<Expression, double[]> observed,
        Func<Expression, double[]> fresh
    )
    {
        // A fit takes an empty cell for a stage that was not reached, but a regime would fill it in.
        bool IsReachUnstated(BoundStage stage) =>
            stage.Eligible is null
                ? steps.Any(step => step.MayBeMissing && step.Variable.Name == stage.Treatment.Name)
                : fresh(stage.Eligible.Tree).Any(double.IsNaN);
        if (model.Stages.Skip(1).FirstOrDefault(IsReachUnstated) is { } unstated)
        {
            return $"{unstated.Title}: It is not clear whom a regime treats here. Give eligible a condition that is false, not NA, "
                + "for the patients who do not reach the stage.";
        }

        TrueOutcome outcome = TrueOutcome.Of(model);
        double[] uncensored = fresh(outcome.Tree);
        if (!Array.TrueForAll(uncensored, double.IsFinite))
        {
            return outcome.WhyAbsent;
        }

        // A censored patient's observed outcome is NaN, which differs from nothing.
        bool isAltered = observed(outcome.Tree)
            .Zip(uncensored)
            .Any(pair => Math.Abs(pair.First - pair.Second) > Rounding * Math.Abs(pair.First));
        return isAltered
            ? "Lifting the censoring changes the survival of patients who were not censored, so a regime's true value cannot be known. "
                + "What censoring() marks may hide a survival time, but not be part of it."
            : null;
    }
}
