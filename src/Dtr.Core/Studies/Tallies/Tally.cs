namespace Dtr.Core;

/// <summary>All that a summary needs from a run of consecutive blocks. Its size does not depend on how many.</summary>
internal sealed class Tally(int methods, int coefficients)
{
    /// <summary>The number of slots: one for each <see cref="FailureCause"/>, by its number.</summary>
    public const int Causes = (int)FailureCause.InvalidValue + 1;

    public Moments OptimalValue { get; set; }

    public MethodTally[] Methods { get; } = new MethodTally[methods];

    /// <summary>Method by method, then coefficient by coefficient.</summary>
    public CoefficientTally[] Coefficients { get; } = new CoefficientTally[methods * coefficients];

    /// <summary>The replicates that ended each way: method by method, then cause by cause.</summary>
    public long[] Outcomes { get; } = new long[methods * Causes];

    /// <summary>Merges in the tally of the blocks that come next.</summary>
    public void Append(Tally next)
    {
        OptimalValue = OptimalValue.Join(next.OptimalValue);
        for (int i = 0; i < Methods.Length; i++)
        {
            Methods[i].Append(next.Methods[i]);
        }

        for (int i = 0; i < Coefficients.Length; i++)
        {
            Coefficients[i].Append(next.Coefficients[i]);
        }

        for (int i = 0; i < Outcomes.Length; i++)
        {
            Outcomes[i] += next.Outcomes[i];
        }
    }

    public Tally Copy()
    {
        var copy = new Tally(methods, coefficients);
        copy.Append(this);
        return copy;
    }
}

/// <summary>One method's regime values, over the replicates that it fitted.</summary>
internal struct MethodTally
{
    /// <summary>X is the estimated regime's mean outcome, and Y the optimal regime's, or 0 when there is none.</summary>
    public PairedMoments Values;

    /// <summary>X is the estimated regime's mean outcome less the optimal one's. Y is an unbiased estimate of that regime's squared regret.</summary>
    public PairedMoments Differences;

    public long FailedResamples;

    /// <summary>The number of the first replicate that failed, or 0.</summary>
    public int FirstFailed;

    public void Append(in MethodTally next)
    {
        Values = Values.Join(next.Values);
        Differences = Differences.Join(next.Differences);
        FailedResamples += next.FailedResamples;
        FirstFailed = FirstFailed == 0 ? next.FirstFailed : FirstFailed;
    }
}

/// <summary>One method's estimates of one coefficient, over the replicates that it fitted.</summary>
internal struct CoefficientTally
{
    public Moments Estimates;

    /// <summary>X is this method's squared error and Y the first method's, where both gave an estimate.</summary>
    public PairedMoments SquaredErrors;

    public Moments StandardErrors;

    public Moments Widths;

    public long Covered;

    public long Rejected;

    /// <summary>The estimates from the cell's first blocks; null past them.</summary>
    public double[]? Kept;

    public void Append(in CoefficientTally next)
    {
        Estimates = Estimates.Join(next.Estimates);
        SquaredErrors = SquaredErrors.Join(next.SquaredErrors);
        StandardErrors = StandardErrors.Join(next.StandardErrors);
        Widths = Widths.Join(next.Widths);
        Covered += next.Covered;
        Rejected += next.Rejected;
        if (next.Kept is not null)
        {
            Kept = [.. Kept ?? [], .. next.Kept];
        }
    }
}
