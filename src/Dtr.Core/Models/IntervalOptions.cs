namespace Dtr.Core;

/// <summary>How confidence intervals are made.</summary>
public sealed record IntervalOptions
{
    /// <summary>The kind of interval. Wald intervals from the sandwich by default.</summary>
    public IntervalKind Kind { get; init; }

    /// <summary>The confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Whether the sandwich inflates each residual by its leverage, as HC3 does. With clusters, its intervals are then from the t distribution.</summary>
    public bool SmallSample { get; init; }

    /// <summary>The number of bootstrap resamples.</summary>
    public int Resamples { get; init; } = 1000;

    /// <summary>How fast the m-out-of-n resample shrinks with non-regularity. When absent, a double bootstrap chooses it.</summary>
    public Maybe<double> Alpha { get; init; } = 0.1;
}

/// <summary>A kind of confidence interval.</summary>
public enum IntervalKind
{
    /// <summary>Wald intervals from the sandwich stacked over all stages and propensity models.</summary>
    Sandwich,

    /// <summary>Percentile intervals from resamples of all n patients.</summary>
    Bootstrap,

    /// <summary>Centred percentile intervals from smaller resamples, which hold under non-regularity.</summary>
    MOutOfN,
}
