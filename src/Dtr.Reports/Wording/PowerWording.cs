using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of a sample size, in the terminal and on the page.</summary>
internal static class PowerWording
{
    public const string CurveTitle = "Power curve";

    public const string RegimesTitle = "True means of the embedded regimes";

    public const string RegimesKey = "From fresh patients, who are the same for every regime.";

    public static string Title(string? scenarioName) =>
        string.IsNullOrEmpty(scenarioName) ? "Sample size" : $"Sample size for {scenarioName}";

    public static IEnumerable<string> Summary(SampleSize size)
    {
        string correction = size.Options.SmallSample ? ", with the small-sample correction" : "";
        yield return $"Power is the probability that {size.Success}{correction}.";
        if (SurvivalWording.Outcome(size.Scenario.Model) is { } outcome)
        {
            yield return outcome;
        }

        if (size.Scenario.Model.Parameters.Count > 0)
        {
            yield return $"Parameters: {Phrases.Settings(size.Scenario.Model.Parameters)}";
        }

        if (size.Curve.Count > 0)
        {
            yield return FormattableString.Invariant(
                $"Back end: {Phrases.Backend(size.Backend)}, seed {size.Options.Seed}, {Phrases.Seconds(size.Seconds)}"
            );
        }
    }

    /// <summary>The answer first, then what goes with it.</summary>
    public static IEnumerable<string> Findings(SampleSize size)
    {
        yield return size.Patients.HasValue ? Found(size) : NotFound(size);
        foreach (MonteCarloFigure effect in size.TrueEffect.AsEnumerable())
        {
            yield return $"The true {(size.Options.Aim is DifferenceAim ? "difference" : "coefficient")} is {Figure(effect)}.";
        }

        foreach (PowerPoint point in size.Size.AsEnumerable())
        {
            yield return $"With {Phrases.Settings(size.Options.NullSettings)}, the test rejects in {Percent(point.Power)} "
                + $"of trials of {Numerals.Count(point.Patients, "patient")}.";
        }
    }

    public static string CurveKey(SampleSize size) =>
        (
            size.Patients.HasValue
                ? $"n is interpolated between the sizes that have {Numerals.Count(size.Options.Replicates, "replicate")}. "
                : ""
        )
        + "Dropouts count towards n. A replicate that failed is no success. "
        + StudyWording.McseKey;

    private static string Found(SampleSize size)
    {
        int patients = size.Patients.Value;
        string clusters =
            size.Step > 1 ? $" ({Numerals.Count(patients / size.Step, "cluster")} of {Digits.Whole(size.Step)})" : "";
        string upper = size.Upper.Select(end => Digits.Whole(end)).Or($"more than {Digits.Whole(size.Curve[^1].Patients)}");
        return $"n = {Digits.Whole(patients)}{clusters} is the least for {Digits.Level(size.Options.Target)} power "
            + $"(95% Monte Carlo interval {Digits.Whole(size.Lower.Value)} to {upper}).";
    }

    private static string NotFound(SampleSize size)
    {
        string target = Digits.Level(size.Options.Target);
        if (size.HasNoEffect)
        {
            return !size.Options.IsTest
                ? "There is no n to find: no regime is inferior to the best, so no choice can be wrong."
                : $"No n gives {target} power: the true effect {(size.TrueEffect.Value.Value == 0 ? "is" : "cannot be told from")} 0, "
                    + "so the test rejects only in error. The power below is its size.";
        }

        PowerPoint last = size.Curve.Last(point => point.Patients <= size.Options.MostPatients);
        bool isLikeSize = size.Options.IsTest && last.Failed == 0 && last.Bound(-3) <= 1 - size.Options.Level;
        string advice =
            last.Failed == last.Replicates ? "Every replicate failed there."
            : isLikeSize ? "That is about the significance level, as it would be for a true effect of 0."
            : "--max-n raises the limit.";
        return $"No n up to {Digits.Whole(size.Options.MostPatients)} gives {target} power: at {Digits.Whole(last.Patients)} it is "
            + $"{Percent(last.Power)}. {advice}";
    }

    private static string Figure(MonteCarloFigure figure) => string.Join(' ', Digits.WithMcse(figure)).TrimEnd();

    private static string Percent(MonteCarloFigure share) => string.Join("% ", Digits.PercentWithMcse(share));
}
