namespace Dtr.Core;

/// <summary>What a regime says of one history: <see cref="Treat"/>, <see cref="GiveDose"/>, <see cref="NoDecision"/> or <see cref="Undetermined"/>.</summary>
public abstract record Recommendation
{
    private protected Recommendation() { }
}

/// <summary>Give this option.</summary>
/// <param name="Stage">The decision, counted from 1.</param>
/// <param name="Treatment">Its treatment column.</param>
/// <param name="Option">The best feasible option.</param>
/// <param name="Advantage">How much better it is than the next best; absent when no other is feasible, and for a searched rule, which estimates no effect.</param>
/// <param name="OutsideRange">The columns in which this history lies outside the data that the rule was learnt from.</param>
public sealed record Treat(int Stage, string Treatment, string Option, Maybe<Advantage> Advantage, ValueList<string> OutsideRange)
    : Recommendation
{
    /// <summary>The feasible options that fewer than five similar patients received, so that the comparison rests on the model alone.</summary>
    public ValueList<string> FewSimilar { get; internal init; } = [];

    /// <summary>Whether no other option is feasible.</summary>
    public bool IsOnlyOption => !Advantage.HasValue && !IsBySearchedRule;

    /// <summary>Whether a rule that estimates no advantage chose it among several options.</summary>
    internal bool IsBySearchedRule { get; init; }
}

/// <summary>Give this dose. Only a stage with a <see cref="Core.Stage.Dose"/> says so.</summary>
/// <param name="Stage">The decision, counted from 1.</param>
/// <param name="Treatment">Its treatment column.</param>
/// <param name="Dose">The best dose within the patient's range.</param>
/// <param name="Interval">A confidence interval for it, within that range; absent where the regime has no standard errors.</param>
/// <param name="OutsideRange">The columns in which this history lies outside the data that the rule was learnt from.</param>
public sealed record GiveDose(int Stage, string Treatment, double Dose, Maybe<Interval> Interval, ValueList<string> OutsideRange)
    : Recommendation
{
    /// <summary>Whether fewer than five similar patients received a dose near it, so that it rests on the model alone.</summary>
    public bool FewSimilar { get; internal init; }

    /// <summary>Whether it is an end of the range, beyond which the curve may go on improving.</summary>
    public bool IsAtEnd { get; internal init; }

    /// <summary>Whether the patient's curve has no peak, so that this is only the better of the two ends.</summary>
    public bool BendsWrongWay { get; internal init; }
}

/// <summary>The patient faces no decision: they are not eligible, or every treatment has been given.</summary>
/// <param name="Reason">Which of those.</param>
public sealed record NoDecision(string Reason) : Recommendation;

/// <summary>The history does not allow a recommendation.</summary>
/// <param name="Stage">The decision, counted from 1.</param>
/// <param name="Reason">What is missing, or was never seen.</param>
public sealed record Undetermined(int Stage, string Reason) : Recommendation;

/// <summary>The estimated gain from the recommended option.</summary>
/// <param name="Over">The next best feasible option.</param>
/// <param name="Estimate">The gain, never negative, with its Wald interval: in the outcome's units; in log odds under a logit link; a log ratio of times in the accelerated failure time form.</param>
public sealed record Advantage(string Over, Estimate Estimate);
