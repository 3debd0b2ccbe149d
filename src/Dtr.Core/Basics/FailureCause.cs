namespace Dtr.Core;

/// <summary>Why one replicate, resample or batched problem gave no estimate. The numbers are stored, and 0 means no failure.</summary>
public enum FailureCause
{
    /// <summary>It did not fail.</summary>
    None = 0,

    /// <summary>Collinear terms, or more terms than patients.</summary>
    SingularDesign = 1,

    /// <summary>A logistic model predicts some responses perfectly.</summary>
    Separation = 2,

    /// <summary>An iteration did not converge.</summary>
    NoConvergence = 3,

    /// <summary>Nobody received one of the options.</summary>
    EmptyArm = 4,

    /// <summary>A value that cannot be used: not finite, a probability outside 0 to 1, an infeasible treatment, an unknown level.</summary>
    InvalidValue = 5,
}

internal static class FailureCauses
{
    public static string Phrase(this FailureCause cause) =>
        cause switch
        {
            FailureCause.SingularDesign => "singular design",
            FailureCause.Separation => "separation",
            FailureCause.NoConvergence => "no convergence",
            FailureCause.EmptyArm => "empty arm",
            _ => "invalid value",
        };
}
