namespace Dtr.Core;

/// <summary>How long each patient was followed, and how that ended.</summary>
/// <param name="Time">From the first decision to the event or to censoring.</param>
/// <param name="Event">1 where the event was seen.</param>
/// <param name="Horizon">That of the restricted mean; infinite in the accelerated failure time form.</param>
/// <param name="Terms">The columns of a Cox model for censoring, after an intercept; null where there is none.</param>
internal sealed record FollowUp(double[] Time, double[] Event, double Horizon, Basis? Terms)
{
    /// <summary>1 where the outcome is known: the event was seen, or the time reached the horizon.</summary>
    public double[] Uncensored { get; } = Vectors.Of(Time.Length, row => Event[row] != 0 || Time[row] >= Horizon ? 1 : 0);

    /// <summary>How many patients had the event by the horizon.</summary>
    public int Events => Event.Where((seen, row) => seen != 0 && Time[row] <= Horizon).Count();

    /// <summary>How many were censored before it.</summary>
    public int Censored => Time.Length - (int)Uncensored.Total();

    /// <summary>Each patient's stratum of the censoring model, numbered from 0; null for one.</summary>
    public int[]? Strata { get; init; }

    /// <summary>As <see cref="Survival.CoxToHorizon"/>.</summary>
    public bool CoxToHorizon { get; init; }

    /// <summary>Kept here, since resamples and folds share them.</summary>
    public RiskSets CensoringRiskSets => field ??= new RiskSets(Time, CoxToHorizon ? Uncensored : Event, Strata);
}

/// <summary>A stage's part of the survival time, in the accelerated failure time form.</summary>
/// <param name="Reached">1 for the patients who reached the stage, whether or not they had a choice.</param>
/// <param name="Time">The time that each spent in it; 0 for the others.</param>
/// <param name="GoesOn">1 for the patients who spent time in a later stage.</param>
/// <param name="Terms">The columns of the model for an event's being seen.</param>
internal sealed record StageTime(double[] Reached, double[] Time, double[] GoesOn, Basis Terms)
{
    /// <summary>
    /// The stage's response log(time + T), where log T is the next stage's pseudo-outcome, and its derivative in that. A patient with
    /// no time from here on has weight 0, and is given a response of 0.
    /// </summary>
    public (double[] Response, double[] Derivative) Respond(double[] pseudoOutcome)
    {
        (double[] response, double[] derivative) = (new double[Time.Length], new double[Time.Length]);
        for (int row = 0; row < Time.Length; row++)
        {
            double later = GoesOn[row] == 0 ? 0 : Math.Exp(pseudoOutcome[row]);
            double total = Time[row] + later;
            (response[row], derivative[row]) = total > 0 ? (Math.Log(total), later / total) : (0, 0);
        }

        return (response, derivative);
    }
}
