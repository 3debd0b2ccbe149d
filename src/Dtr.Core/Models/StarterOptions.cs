namespace Dtr.Core;

/// <summary>What the analyst knows of the columns, for a starter model. Whatever is not set is guessed.</summary>
public sealed record StarterOptions
{
    /// <summary>The outcome's column, which for a survival outcome is its time or its event: <c>--outcome</c>.</summary>
    public Maybe<string> Outcome { get; init; }

    /// <summary>For a survival outcome, a column or a condition that says whose event was seen: <c>--event</c>.</summary>
    public Maybe<string> Event { get; init; }

    /// <summary>The treatments' columns, in time order: <c>--treatment</c>.</summary>
    public ValueList<string> Treatments { get; init; } = [];

    /// <summary>Whether a large or a small outcome is good: <c>--goal</c>.</summary>
    public Maybe<Goal> Goal { get; init; }
}
