using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dtr.Core;

/// <summary>Turns the blocks of one cell into tallies. Its loops are scalar, so their rounding is the same on every processor.</summary>
/// <param name="truth">Each coefficient's true value, or NaN.</param>
/// <param name="options">What the blocks hold.</param>
/// <param name="keptBlocks">The number of blocks, from the first, whose estimates are kept.</param>
internal sealed class BlockTallier(double[] truth, StudyOptions options, int keptBlocks)
{
    private const int Size = ReplicateBlock.Size;

    private readonly bool hasValues = options.ValuePatients > 0;
    private readonly bool hasIntervals = options.Intervals.HasValue;
    private readonly int referenceMethod = options.Reference;
    private readonly bool[] hasCoefficients = [.. options.Methods.Select(method => !method.Searches())];

    /// <summary>Whether the blocks hold the optimal regime's values.</summary>
    public required bool HasOptimum { get; init; }

    /// <summary>Marks as failed any replicate with a number that is not finite, and tallies the block.</summary>
    public Tally Tally(ReplicateBlock block)
    {
        var tally = new Tally(block.Methods.Length, truth.Length);
        for (int method = 0; method < block.Methods.Length; method++)
        {
            Screen(block, block.Methods[method], tally.Outcomes.AsSpan(method * Core.Tally.Causes));
            int firstFailed = FirstFailed(block.Methods[method].Causes.AsSpan(0, block.Count));
            tally.Methods[method].FirstFailed = firstFailed < 0 ? 0 : block.First + firstFailed;
            for (int j = 0; j < truth.Length && hasCoefficients[method]; j++)
            {
                TallyCoefficient(block, method, j, ref tally.Coefficients[(method * truth.Length) + j]);
            }

            if (hasValues)
            {
                TallyValues(block, block.Methods[method], ref tally.Methods[method]);
            }

            if (hasIntervals)
            {
                tally.Methods[method].FailedResamples = block
                    .Methods[method]
                    .FailedResamples.Take(block.Count)
                    .Sum(count => (long)count);
            }
        }

        if (HasOptimum)
        {
            tally.OptimalValue = FiniteMoments(block.OptimalValues.AsSpan(0, block.Count));
        }

        return tally;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FailUnlessFinite(double[] numbers, Span<FailureCause> causes)
    {
        for (int start = 0; start < numbers.Length; start += Size)
        {
            for (int i = 0; i < causes.Length; i++)
            {
                if (!double.IsFinite(numbers[start + i]) && causes[i] == FailureCause.None)
                {
                    causes[i] = FailureCause.InvalidValue;
                }
            }
        }
    }

    private static int FirstFailed(ReadOnlySpan<FailureCause> causes) =>
        MemoryMarshal.Cast<FailureCause, int>(causes).IndexOfAnyExcept((int)FailureCause.None);

    private static Moments FiniteMoments(ReadOnlySpan<double> sample)
    {
        Span<double> finite = stackalloc double[Size];
        int count = 0;
        foreach (double value in sample)
        {
            finite[count] = value;
            count += double.IsFinite(value) ? 1 : 0;
        }

        return Moments.Of(finite[..count]);
    }

    /// <summary>The numbers of the replicates that did not fail, copied to <paramref name="buffer"/> only when some did.</summary>
    private static ReadOnlySpan<double> Fitted(double[] numbers, int row, ReadOnlySpan<FailureCause> causes, Span<double> buffer)
    {
        ReadOnlySpan<double> all = numbers.AsSpan(row * Size, causes.Length);
        if (FirstFailed(causes) < 0)
        {
            return all;
        }

        int count = 0;
        for (int i = 0; i < all.Length; i++)
        {
            buffer[count] = all[i];
            count += causes[i] == FailureCause.None ? 1 : 0;
        }

        return buffer[..count];
    }

    private void Screen(ReplicateBlock block, MethodBlock method, Span<long> outcomes)
    {
        Span<FailureCause> causes = method.Causes.AsSpan(0, block.Count);
        FailUnlessFinite(method.Estimates, causes);
        if (hasValues)
        {
            FailUnlessFinite(method.Values, causes);
        }

        if (HasOptimum)
        {
            FailUnlessFinite(block.OptimalValues, causes);
        }

        foreach (FailureCause cause in causes)
        {
            outcomes[(int)cause]++;
        }
    }

    private void TallyCoefficient(ReplicateBlock block, int method, int j, ref CoefficientTally tally)
    {
        MethodBlock results = block.Methods[method];
        ReadOnlySpan<FailureCause> causes = results.Causes.AsSpan(0, block.Count);
        ReadOnlySpan<double> estimates = Fitted(results.Estimates, j, causes, stackalloc double[Size]);
        tally.Estimates = Moments.Of(estimates);
        if (block.First <= keptBlocks * Size)
        {
            tally.Kept = estimates.ToArray();
        }

        if (method > referenceMethod && !double.IsNaN(truth[j]))
        {
            tally.SquaredErrors = PairSquaredErrors(results, block.Methods[referenceMethod], j, block.Count);
        }

        if (hasIntervals)
        {
            TallyIntervals(results, j, causes, ref tally);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PairedMoments PairSquaredErrors(MethodBlock method, MethodBlock reference, int j, int replicates)
    {
        Span<double> ours = stackalloc double[Size];
        Span<double> theirs = stackalloc double[Size];
        int count = 0;
        for (int i = 0; i < replicates; i++)
        {
            if (method.Causes[i] == FailureCause.None && reference.Causes[i] == FailureCause.None)
            {
                double error = method.Estimates[(j * Size) + i] - truth[j];
                double referenceError = reference.Estimates[(j * Size) + i] - truth[j];
                ours[count] = error * error;
                theirs[count++] = referenceError * referenceError;
            }
        }

        return PairedMoments.Of(ours[..count], theirs[..count]);
    }

    private void TallyIntervals(MethodBlock method, int j, ReadOnlySpan<FailureCause> causes, ref CoefficientTally tally)
    {
        ReadOnlySpan<double> lower = Fitted(method.Lower, j, causes, stackalloc double[Size]);
        ReadOnlySpan<double> upper = Fitted(method.Upper, j, causes, stackalloc double[Size]);
        Span<double> widths = stackalloc double[Size];
        for (int i = 0; i < lower.Length; i++)
        {
            widths[i] = upper[i] - lower[i];
            if (double.IsFinite(widths[i]))
            {
                tally.Covered += lower[i] <= truth[j] && truth[j] <= upper[i] ? 1 : 0;
                tally.Rejected += lower[i] > 0 || upper[i] < 0 ? 1 : 0;
            }
        }

        tally.Widths = FiniteMoments(widths[..lower.Length]);
        tally.StandardErrors = FiniteMoments(Fitted(method.StandardErrors, j, causes, widths));
    }

    private void TallyValues(ReplicateBlock block, MethodBlock method, ref MethodTally tally)
    {
        ReadOnlySpan<FailureCause> causes = method.Causes.AsSpan(0, block.Count);
        ReadOnlySpan<double> values = Fitted(method.Values, 0, causes, stackalloc double[Size]);
        if (!HasOptimum)
        {
            tally.Values = PairedMoments.Of(values, stackalloc double[Size]);
            return;
        }

        ReadOnlySpan<double> optimal = Fitted(block.OptimalValues, 0, causes, stackalloc double[Size]);
        ReadOnlySpan<double> meanSquares = Fitted(method.SquaredDifferences, 0, causes, stackalloc double[Size]);
        Span<double> differences = stackalloc double[values.Length];
        Span<double> squares = stackalloc double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            // E[mean²] = μ² + Var(mean), so subtracting the estimated variance of the mean leaves an unbiased estimate of μ².
            differences[i] = values[i] - optimal[i];
            double square = differences[i] * differences[i];
            squares[i] = square - ((meanSquares[i] - square) / Math.Max(1, options.ValuePatients - 1));
        }

        tally.Values = PairedMoments.Of(values, optimal);
        tally.Differences = PairedMoments.Of(differences, squares);
    }
}
