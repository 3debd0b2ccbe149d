namespace Dtr.Core;

/// <summary>
/// A time to an event, which may be censored, in place of an outcome. With <see cref="Time"/> and <see cref="Horizon"/> the outcome is
/// the restricted mean. With neither it is the accelerated failure time form, in which each stage has a <see cref="Stage.Time"/>.
/// </summary>
/// <param name="Event">A column or a condition: whether the patient's event was seen, rather than their time censored.</param>
public sealed record Survival(string Event)
{
    /// <summary>The time from the first decision to the event or to censoring: a column, or an expression.</summary>
    public Maybe<string> Time { get; init; }

    /// <summary>The time up to which survival counts.</summary>
    public Maybe<double> Horizon { get; init; }

    /// <summary>The terms of a Cox model for censoring, such as <c>~ age + strata(arm)</c>. When absent, the Kaplan-Meier estimate is used.</summary>
    public Maybe<string> Censoring { get; init; }

    /// <summary>Whether that model is fitted only to the censoring before the horizon, so that the end of the study cannot distort it.</summary>
    public bool CoxToHorizon { get; init; }

    internal bool IsRestrictedMean => Time.HasValue || Horizon.HasValue;

    /// <summary>The mean of min(time, horizon).</summary>
    public static Survival RestrictedMean(string eventSeen, string time, double horizon) =>
        new(eventSeen) { Time = time, Horizon = horizon };
}
