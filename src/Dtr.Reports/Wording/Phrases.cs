using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Wording that fits and simulations have in common.</summary>
internal static class Phrases
{
    /// <summary>A method's name where a column or a legend has little room.</summary>
    public static string Short(this Method method) => method.Estimator().ShortTitle;

    public static string Stage(int number, string treatment) => $"Stage {Digits.Whole(number)} ({treatment})";

    public static string Outcome(Model model) =>
        SurvivalWording.Outcome(model)
        ?? $"Outcome: {model.Outcome} ({(model.Goal == Goal.Maximize ? "larger" : "smaller")} is better)";

    public static string Settings(IEnumerable<Parameter> parameters) =>
        string.Join(", ", parameters.Select(parameter => $"{parameter.Name} = {Numerals.Rounded(parameter.Value, 6)}"));

    public static string Intervals(IntervalOptions options) =>
        Digits.Level(options.Level)
        + options.Kind switch
        {
            IntervalKind.Bootstrap => $" percentile bootstrap intervals from {Numerals.Count(options.Resamples, "resample")}",
            IntervalKind.MOutOfN => $" m-out-of-n bootstrap intervals from {Numerals.Count(options.Resamples, "resample")}",
            _ => " Wald intervals from the stacked sandwich" + (options.SmallSample ? ", with the small-sample correction" : ""),
        };

    /// <summary>"3 separation, 1 singular design".</summary>
    public static string Failures(IEnumerable<FailureCount> failures) =>
        string.Join(", ", failures.Select(failure => $"{Digits.Whole(failure.Count)} {failure.Cause.Phrase()}"));

    public static string Backend(string name) =>
        name switch
        {
            "cpu" => "cpu (vector lanes)",
            "core" => "core (not the batched engine)",
            _ => name,
        };

    public static string Flexible(FlexibleParts parts)
    {
        (FlexibleParts Part, string Name)[] names =
        [
            (FlexibleParts.QFunction, "the Q-function"),
            (FlexibleParts.Main, "the treatment-free part"),
            (FlexibleParts.Propensity, "the propensity"),
        ];
        return string.Join(" and ", names.Where(each => parts.HasFlag(each.Part)).Select(each => each.Name));
    }

    public static string Seconds(double seconds) => Digits.Fixed(seconds, seconds < 10 ? 2 : 1) + " s";
}
