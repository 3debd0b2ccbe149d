namespace Dtr.Core;

/// <summary>How many replicates or resamples failed for one cause.</summary>
/// <param name="Cause">The cause.</param>
/// <param name="Count">The number.</param>
public sealed record FailureCount(FailureCause Cause, long Count);
