using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dtr.Core;

/// <summary>
/// What each patient loses, against their best option, under each choice that a leaf can make. The losses are whole numbers,
/// so their sums are exact, and no order of adding, vector width or number of threads can change which tree wins.
/// </summary>
internal sealed class LossTable(long[] losses, int choices)
{
    /// <summary>The patients' worst losses add up to less than 2 to this power.</summary>
    public const int Bits = 60;

    public int Choices => choices;

    public int Count { get; } = losses.Length / choices;

    public ReadOnlySpan<long> this[int patient] => losses.AsSpan(patient * choices, choices);

    public static LossTable Of(ScoredPatients patients, int[] included, int[][] rankings)
    {
        double Loss(int option, int patient) => patients.Weights[patient] * patients.Regret(option, patient);

        double worst = included.Sum(patient => patients.OptionsOf(patient).Max(option => Loss(option, patient)));
        if (!double.IsFinite(worst))
        {
            throw ProblemException.Data("The patients' scores are too large to add up. Rescale the outcome.");
        }

        // Scaling by a power of 2 rounds nothing, so whole-number scores that tie still tie.
        int shift = worst > 0 ? Bits - 1 - Math.ILogB(worst) : 0;
        long[] losses = new long[included.Length * rankings.Length];
        int next = 0;
        foreach (int patient in included)
        {
            foreach (int[] ranking in rankings)
            {
                losses[next++] = (long)Math.ScaleB(Loss(patients.FirstFeasible(ranking, patient), patient), shift);
            }
        }

        return new LossTable(losses, rankings.Length);
    }

    /// <summary>Each choice's loss over all the patients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long[] Totals()
    {
        long[] totals = new long[choices];
        for (int patient = 0; patient < Count; patient++)
        {
            AddTo(totals, patient);
        }

        return totals;
    }

    /// <summary>A table with a row for each bin: the sum of its patients' rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossTable ByBin(BinnedFeature feature)
    {
        long[] sums = new long[feature.BinCount * choices];
        ReadOnlySpan<int> bins = feature.Bins;
        for (int patient = 0; patient < bins.Length; patient++)
        {
            AddTo(sums.AsSpan(bins[patient] * choices, choices), patient);
        }

        return new LossTable(sums, choices);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossTable Among(ReadOnlySpan<int> patients)
    {
        long[] kept = GC.AllocateUninitializedArray<long>(patients.Length * choices);
        for (int row = 0; row < patients.Length; row++)
        {
            this[patients[row]].CopyTo(kept.AsSpan(row * choices));
        }

        return new LossTable(kept, choices);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<long> sums, int patient)
    {
        ReadOnlySpan<long> row = this[patient];
        int choice = 0;
        for (; choice <= row.Length - Vector<long>.Count; choice += Vector<long>.Count)
        {
            (new Vector<long>(sums[choice..]) + new Vector<long>(row[choice..])).CopyTo(sums[choice..]);
        }

        for (; choice < row.Length; choice++)
        {
            sums[choice] += row[choice];
        }
    }

    public long Worst(int patient)
    {
        long worst = 0;
        foreach (long loss in this[patient])
        {
            worst = Math.Max(worst, loss);
        }

        return worst;
    }
}
