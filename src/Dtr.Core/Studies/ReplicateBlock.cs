namespace Dtr.Core;

/// <summary>The results of consecutive replicates. Replicate <c>First + i</c> is at index i of each array.</summary>
internal sealed class ReplicateBlock(int methods, int coefficients)
{
    /// <summary>Summaries are built from blocks of this size, so changing it would change the stored format and every result's rounding.</summary>
    public const int Size = 64;

    /// <summary>The number of the first replicate, from 1.</summary>
    public int First { get; set; }

    public int Count { get; set; }

    public MethodBlock[] Methods { get; } = [.. Enumerable.Range(0, methods).Select(_ => new MethodBlock(coefficients))];

    /// <summary>
    /// The optimal regime's mean outcome on the fresh patients, whether or not the fits failed. It is read only when there are fresh
    /// patients and every stage has a truth, and is not finite when those patients could not be generated.
    /// </summary>
    public double[] OptimalValues { get; } = new double[Size];
}

/// <summary>
/// One method's part of a block. Coefficient j of replicate i is at <c>j * ReplicateBlock.Size + i</c>. The coefficients are the
/// contrasts': stage 1 first, then option by option, then term by term. A failed replicate's numbers are never read,
/// and those of a method that searches for its rules stay 0.
/// </summary>
internal sealed class MethodBlock(int coefficients)
{
    public FailureCause[] Causes { get; } = new FailureCause[ReplicateBlock.Size];

    public double[] Estimates { get; } = new double[coefficients * ReplicateBlock.Size];

    /// <summary>The sandwich standard errors, when the job asks for intervals.</summary>
    public double[] StandardErrors { get; } = new double[coefficients * ReplicateBlock.Size];

    /// <summary>The estimated regime's mean outcome on the fresh patients, on the outcome's own scale and sign.</summary>
    public double[] Values { get; } = new double[ReplicateBlock.Size];

    /// <summary>The mean over the fresh patients of (outcome under the estimated regime - outcome under the optimal one)^2.</summary>
    public double[] SquaredDifferences { get; } = new double[ReplicateBlock.Size];

    /// <summary>The intervals' ends. The engine leaves them alone: Wald intervals are filled in from the standard errors.</summary>
    public double[] Lower { get; } = new double[coefficients * ReplicateBlock.Size];

    public double[] Upper { get; } = new double[coefficients * ReplicateBlock.Size];

    /// <summary>Of the t distribution for embedded regimes' means. The engine leaves them infinite.</summary>
    public double[] DegreesOfFreedom { get; } = Vectors.Filled(ReplicateBlock.Size, double.PositiveInfinity);

    /// <summary>The resamples that failed in each replicate's bootstrap. The engine leaves them alone.</summary>
    public int[] FailedResamples { get; } = new int[ReplicateBlock.Size];
}
