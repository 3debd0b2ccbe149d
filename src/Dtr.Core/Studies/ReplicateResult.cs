namespace Dtr.Core;

/// <summary>What one method gave in one replicate.</summary>
/// <param name="Cell">The cell's place in <see cref="Study.Cells"/>, from 0.</param>
/// <param name="Replicate">The replicate's number, from 1.</param>
/// <param name="Method">The estimator.</param>
/// <param name="Failure">Why it gave no estimate, or <see cref="FailureCause.None"/>.</param>
/// <param name="Contrast">The contrast coefficients, in the order of <see cref="MethodSummary.Contrast"/>; none after a failure.</param>
/// <param name="Value">The estimated regime's mean outcome on this replicate's fresh patients.</param>
public sealed record ReplicateResult(
    int Cell,
    int Replicate,
    Method Method,
    FailureCause Failure,
    ValueList<Estimate> Contrast,
    Maybe<double> Value
);
