namespace Dtr.Core;

/// <summary>Why some input cannot be used.</summary>
/// <param name="Kind">What is at fault.</param>
/// <param name="Message">Where, why and what to do. It may quote users' text, and may span lines to mark part of a formula.</param>
public sealed record Problem(ProblemKind Kind, string Message)
{
    /// <summary>How a simulation or bootstrap counts this problem when one replicate or resample meets it.</summary>
    internal FailureCause Cause { get; init; } = FailureCause.InvalidValue;

    /// <inheritdoc />
    public override string ToString() => Message;
}

/// <summary>What a <see cref="Problem"/> is about.</summary>
public enum ProblemKind
{
    /// <summary>The data, or a file that should hold them.</summary>
    Data,

    /// <summary>The model, scenario, rules or saved regime.</summary>
    Model,

    /// <summary>The model cannot be estimated from these data.</summary>
    Estimation,

    /// <summary>An option is out of range, or does not combine with another.</summary>
    Usage,

    /// <summary>The machine: a device, a scheduler or a place to write.</summary>
    Environment,
}
