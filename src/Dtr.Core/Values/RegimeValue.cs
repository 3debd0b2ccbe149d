namespace Dtr.Core;

/// <summary>The mean outcome expected if every patient followed a regime. The weighted estimates need a propensity at every stage.</summary>
public sealed record RegimeValue
{
    internal RegimeValue(Estimate plugin, Estimate observed, Estimate gain) =>
        (Plugin, Observed, Gain) = (plugin, observed, gain);

    /// <summary>The mean of the first stage's pseudo-outcome. It is consistent only if the working models are right.</summary>
    public Estimate Plugin { get; }

    /// <summary>The mean outcome under the care observed, for comparison.</summary>
    public Estimate Observed { get; }

    /// <summary>By inverse probability weighting, not normalised. It changes with the outcome's origin, so prefer <see cref="Weighted"/>.</summary>
    public Maybe<Estimate> Ipw { get; internal init; }

    /// <summary>The mean outcome of the patients who followed the regime, each weighted by one over their probability of doing so.</summary>
    public Maybe<Estimate> Weighted { get; internal init; }

    /// <summary>By augmented inverse probability weighting, which is doubly robust.</summary>
    public Maybe<Estimate> Aipw { get; internal init; }

    /// <summary>IPW with each fold evaluated under a regime fitted to the other folds.</summary>
    public Maybe<Estimate> CrossFittedIpw { get; internal init; }

    /// <summary>AIPW with each fold evaluated under a regime fitted to the other folds.</summary>
    public Maybe<Estimate> CrossFittedAipw { get; internal init; }

    /// <summary>The weighted mean with each fold evaluated under a regime fitted to the other folds.</summary>
    public Maybe<Estimate> CrossFittedWeighted { get; internal init; }

    /// <summary>
    /// The regime's value less that of the care observed, on the same patients: by the cross-fitted AIPW value, or else the AIPW one, or
    /// else the plug-in. With survival it is the time gained, or the log of a ratio of times.
    /// </summary>
    public Estimate Gain { get; internal init; }

    /// <summary>Whether every stage has a propensity, so that only a lack of followers leaves the weighted values out.</summary>
    internal bool HasPropensities { get; init; }
}
