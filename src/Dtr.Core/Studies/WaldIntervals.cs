namespace Dtr.Core;

/// <summary>Completes a block's intervals from its sandwich standard errors.</summary>
internal sealed class WaldIntervals(IntervalOptions options)
{
    private readonly double quantile = Wald.CriticalValue(options.Level);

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
