namespace Dtr.Core;

/// <summary>Simulates one scenario's power at any n.</summary>
/// <param name="criterion">The aim, bound to the scenario at its own n.</param>
/// <param name="options">What is looked for.</param>
/// <param name="sourceFor">What runs a job's replicates.</param>
/// <param name="cancellation">Stops a run.</param>
internal sealed class PowerSimulator(
    Criterion criterion,
    PowerOptions options,
    Func<ReplicateJob, IReplicateSource> sourceFor,
    CancellationToken cancellation
)
{
    /// <summary><paramref name="finished"/> is told of each block's replicates, from any thread.</summary>
    public PowerPoint Run(int patients, int replicates, Action<int>? finished = null)
    {
        ScenarioCell cell = ProblemException.At($"With n = {patients}", () => criterion.Job.Cell.WithPatients(patients));

        // Where the scenario's expressions use n, its truth may change with n too.
        Criterion own = cell.SharesBinding(criterion.Job.Cell) ? criterion : Criterion.For(cell, options, cancellation);
        ReplicateJob job = own.Job with { Cell = cell };
        IReplicateSource source = sourceFor(job);
        WaldIntervals? wald = WaldIntervals.For(job, source);
        var tally = new PowerTally(own, patients, replicates);
        source.Run(job, 1, replicates, Take, cancellation);
        return tally.Total();

        void Take(ReplicateBlock block)
        {
            wald?.Fill(block);
            tally.Add(block);
            finished?.Invoke(block.Count);
        }
    }
}
