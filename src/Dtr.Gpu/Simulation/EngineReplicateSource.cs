using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Runs replicates on a back end, one in each lane. It owns the back end. <see cref="EngineLimits"/> says which jobs it takes.</summary>
internal sealed class EngineReplicateSource(IBackend backend) : IReplicateSource
{
    private volatile Prepared? latest;

    public string Name => backend.Name;

    /// <summary>Opens the back end that the options choose for <paramref name="replicates"/> like the job's, over all cells.</summary>
    public static EngineReplicateSource Open(EngineOptions options, ReplicateJob job, long replicates) =>
        new(
            BackendChoice.Open(
                options,
                new JobSize(replicates, job.Cell.Patients + (long)job.ValuePatients, EngineLimits.Coefficients(job.Cell.Model))
            )
        );

    public void Run(ReplicateJob job, int first, int count, Action<ReplicateBlock> receive, CancellationToken cancellation)
    {
        if (latest is not { } prepared || !prepared.Serves(job))
        {
            latest = prepared = new Prepared(job, SimulationKernel.For(job, backend.Tuning));
        }

        SimulationKernel kernel = prepared.Kernel with { Patients = job.Cell.Patients };
        var blocks = new BlockAssembler(job, kernel.Outputs, first, count, receive, cancellation);
        backend.Run(new Job(kernel.Kernel, count, kernel.Shared, kernel.Shape, blocks.Pack, blocks.Unpack), cancellation);
    }

    public void Dispose() => backend.Dispose();

    private sealed record Prepared(ReplicateJob Job, SimulationKernel Kernel)
    {
        /// <summary>Recording takes as long as thousands of small replicates, so a job that differs only in n does without it.</summary>
        public bool Serves(ReplicateJob other) => Job.Cell.SharesBinding(other.Cell) && Job with { Cell = other.Cell } == other;
    }
}
