using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Puts a survival analysis in a clinician's terms: time gained, or a ratio of times.</summary>
internal static class SurvivalWording
{
    /// <summary>Null for a plain outcome.</summary>
    public static string? Outcome(Model model) =>
        model.Survival.HasValue
            ? $"Outcome: {Quantity(model)}, with the event {model.Survival.Value.Event} ({(model.Goal == Goal.Maximize ? "longer" : "shorter")} is better)"
            : null;

    public static IEnumerable<string> FollowUp(Model model, Sample sample) =>
        from survival in model.Survival.AsEnumerable()
        let span = survival.Horizon.Select(horizon => $" up to {Numerals.Exact(horizon)}").Or("")
        let weights = !survival.IsRestrictedMean ? "each stage's logistic model"
        : survival.Censoring.HasValue ? $"the model {survival.Censoring.Value.Trim()}"
        : "Kaplan-Meier"
        select $"Follow-up{span}: {Numerals.Count(sample.Events.Value, "event")}; "
            + (
                sample.Censored.Value == 0
                    ? "nobody censored"
                    : $"{Digits.CountOf(sample.Censored.Value, sample.Patients)} censored, allowed for by {weights}"
            );

    /// <summary>What a value is the mean of.</summary>
    public static string Mean(Model model) =>
        model.IsRestrictedMean ? $"mean survival time up to {Numerals.Exact(model.Survival.Value.Horizon.Value)}"
        : model.IsAcceleratedFailureTime ? "geometric mean survival time"
        : "mean outcome";

    /// <summary>A value as it is shown: the accelerated failure time form's are logs.</summary>
    public static RegimeValue InTime(Model model, RegimeValue value) =>
        model.IsAcceleratedFailureTime
            ? new RegimeValue(value.Plugin.Exponentiated(), value.Observed.Exponentiated(), value.Gain.Exponentiated())
            : value;

    /// <summary>What a contrast measures; empty for a plain outcome.</summary>
    public static string Scale(Model model) =>
        model.IsRestrictedMean
            ? model.Goal == Goal.Maximize
                ? "time gained"
                : "difference in time"
            : model.IsAcceleratedFailureTime
                ? "log ratio of times"
                : "";

    /// <summary>The regime against the care observed, where the values alone would not make that plain.</summary>
    public static IEnumerable<string> Gain(Model model, RegimeValue value, double level, string method = "")
    {
        if (!model.Survival.HasValue && !model.HasDoses)
        {
            return [];
        }

        Estimate gain = InTime(model, value).Gain;
        string what =
            model.IsAcceleratedFailureTime ? "Ratio of times, the regime against the care observed"
            : model.IsRestrictedMean && model.Goal == Goal.Maximize ? "Time gained over the care observed"
            : "The regime less the care observed";
        string estimator =
            value.CrossFittedAipw.HasValue ? "cross-fitted AIPW"
            : value.Aipw.HasValue ? "AIPW"
            : "plug-in";
        string interval = gain.Interval.HasValue ? $", {Digits.Level(level)} CI {Digits.Range(gain, 2)}" : "";
        return [$"{what}{method}: {Digits.Value(gain, 2)}{interval}, by the {estimator} value."];
    }

    public static string AdvantageTitle(RegimeDefinition? regime) =>
        regime?.Survival is null ? "Advantage"
        : regime.IsInLogTime ? "Ratio of times"
        : regime.Goal == Goal.Maximize ? "Time gained"
        : "Time saved";

    public static Estimate Advantage(RegimeDefinition? regime, Estimate advantage) =>
        regime is { IsInLogTime: true } ? advantage.Exponentiated(regime.Goal.Direction()) : advantage;

    public static IEnumerable<(string, string)> Assumption(Model model) =>
        from survival in model.Survival.AsEnumerable()
        select (
            "Censoring",
            !survival.IsRestrictedMean
                ? "Given the history at each stage, being censored is unrelated to the survival time, and the censoring models are right. A fixed end of "
                    + "follow-up breaks that; the restricted mean allows for one."
            : survival.Censoring.HasValue
                ? "Given the Cox model's terms, the time of censoring is unrelated to a patient's treatments, later history and survival, and that model is right."
            : "The time of censoring is unrelated to a patient's history, treatments and survival. If it may depend on what is known at the start, "
                + "give survival a censoring formula."
        );

    private static string Quantity(Model model) =>
        model.IsRestrictedMean
            ? $"restricted mean survival, {model.Survival.Value.Time.Value} up to {Numerals.Exact(model.Survival.Value.Horizon.Value)}"
            : $"survival time on the log scale, {string.Join(" + ", model.Stages.Select(stage => stage.Time.Value))}";
}
