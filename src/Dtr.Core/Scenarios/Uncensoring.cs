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
    /// <param name="observed">Some patients' outcomes, NaN where they are censored.</param>
    /// <param name="fresh">The same patients' outcomes with the censoring lifted.</param>
    public static string? Fault(BoundModel model, ValueList<GeneratorStep> steps, double[] observed, double[] fresh)
    {
        // A fit takes an empty treatment for a stage that was not reached, but a regime would fill it in.
        bool MayGoUnreached(BoundStage stage) =>
            stage.Eligible is null && steps.Any(step => step.MayBeMissing && step.Variable.Name == stage.Treatment.Name);
        if (model.Stages.Skip(1).FirstOrDefault(MayGoUnreached) is { } unstated)
        {
            return $"{unstated.Title}: generate leaves some patients without this treatment. Add eligible, to say whom a regime treats.";
        }

        if (!Array.TrueForAll(fresh, double.IsFinite))
        {
            return TrueOutcome.Of(model).WhyAbsent;
        }

        bool isAltered = observed
            .Zip(fresh)
            .Any(pair => Math.Abs(pair.First - pair.Second) > Rounding * (1 + Math.Abs(pair.First)));
        return isAltered
            ? "Lifting the censoring changes the survival of patients who were not censored, so a regime's true value cannot be known. "
                + "What censoring() marks may hide a survival time, but not be part of it."
            : null;
    }
}
