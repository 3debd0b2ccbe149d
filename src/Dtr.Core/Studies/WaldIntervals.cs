namespace Dtr.Core;

/// <summary>Completes a block's intervals from its sandwich standard errors.</summary>
internal sealed class WaldIntervals(IntervalOptions options)
{
    private readonly double quantile = Wald.CriticalValue(options.Level);

    /// <summary>Null unless the source gives only standard errors. Core's intervals are a fit's own, with any corrections that it makes.</summary>
    public static WaldIntervals? For(ReplicateJob job, IReplicateSource source) =>
        job.Intervals is null || source is CoreReplicateSource ? null : new(job.Intervals);

    public void Fill(ReplicateBlock block)
    {
        foreach (MethodBlock method in block.Methods)
        {
            for (int i = 0; i < method.Estimates.Length; i++)
            {
                double margin = quantile * method.StandardErrors[i];
                method.Lower[i] = method.Estimates[i] - margin;
                method.Upper[i] = method.Estimates[i] + margin;
            }
        }
    }
}
