namespace Dtr.Gpu;

/// <summary>A rough size of some batched work, from which <see cref="Backend.Auto"/> judges whether a GPU would repay its start.</summary>
/// <param name="Lanes">Replicates, resamples or data sets, over all cells and methods that share the compiled kernels.</param>
/// <param name="Patients">The rows that one lane generates or fits.</param>
/// <param name="Terms">The coefficients that one lane estimates, over all stages.</param>
internal readonly record struct JobSize(long Lanes, long Patients, int Terms)
{
    // A row costs a core about this long to generate or load, and this long for each pair of terms. The order of magnitude is enough.
    private const double SecondsForRow = 2e-8;
    private const double SecondsForPair = 2e-10;

    /// <summary>Whether the host sends each lane its own data. Packing and sending them then costs about as much as a CPU's fit.</summary>
    public bool SendsData { get; init; }

    /// <summary>The time that a core spends on one lane, and that a GPU could take over.</summary>
    public double SecondsForLane => Patients * ((SendsData ? 0 : SecondsForRow) + (SecondsForPair * Terms * Terms));
}
