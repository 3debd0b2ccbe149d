namespace Dtr.Core;

/// <summary>Sizes well above real use, past which input is refused at once rather than left to exhaust time or memory.</summary>
internal static class Limits
{
    public const int ExpressionLength = 100_000;

    public const int ExpressionNesting = 100;

    /// <summary>The longest chain of operations, such as the terms of one sum.</summary>
    public const int ExpressionDepth = 1_000;

    /// <summary>Columns of one formula, and coefficients of one stage.</summary>
    public const int Terms = 1_000;

    /// <summary>Columns of a formula among which the lasso selects.</summary>
    public const int Candidates = 10_000;

    public const int Levels = 500;

    public const int Options = 50;

    public const int Stages = 100;

    /// <summary>Parameters of all stages together, since the stacked sandwich needs the square of this.</summary>
    public const int Parameters = 4_000;

    public const int GeneratedVariables = 2_000;

    public const int GeneratedPatients = 10_000_000;

    public const int Resamples = 1_000_000;
}
