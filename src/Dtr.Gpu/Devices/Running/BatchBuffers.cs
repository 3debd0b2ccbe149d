using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>The device memory of one job. Scratch never leaves the device; inputs and outputs have buffers of their own.</summary>
internal sealed class BatchBuffers : IDisposable
{
    // Several times the threads that a multiprocessor holds at once: larger batches gain nothing.
    private const int MostLanesForProcessor = 8192;

    // Inputs and outputs pass through arrays on the host.
    private const long MostHostBytes = 128 << 20;

    private readonly List<IDeviceBuffer> buffers = [];

    private BatchBuffers(int lanes) => Lanes = lanes;

    /// <summary>The most lanes of a batch.</summary>
    public int Lanes { get; }

    /// <summary>In the order that a <see cref="DeviceKernel"/> takes them.</summary>
    public IReadOnlyList<IDeviceBuffer> All => buffers;

    public IDeviceBuffer Shared => buffers[1];

    public IDeviceBuffer Inputs => buffers[2];

    public IDeviceBuffer Outputs => buffers[3];

    /// <summary>Takes room for as many lanes as are useful and fit, and fewer if another program has taken the memory meanwhile.</summary>
    public static BatchBuffers Allocate(IDeviceSession session, DeviceLimits limits, Job job)
    {
        for (long tiles = CountTiles(limits, job); tiles > 0; tiles /= 2)
        {
            if (TryAllocate(session, job, (int)Math.Min(job.Lanes, tiles * Tiles.Width)) is { } batch)
            {
                return batch;
            }
        }

        long megabytes = (TileBytes(job.Shape.Slots) + ((long)job.Shared.Length * sizeof(double))) >> 20;
        throw ProblemException.Environment(
            FormattableString.Invariant(
                $"The smallest batch needs {megabytes + 1} MB of the device's memory, which is not free. Use fewer patients, or the cpu back end."
            )
        );
    }

    public void Dispose()
    {
        buffers.ForEach(buffer => buffer.Dispose());
        buffers.Clear();
    }

    private static long CountTiles(DeviceLimits limits, Job job)
    {
        long transferred = TileBytes(job.Shape.Inputs + job.Shape.Outputs);
        long scratch = TileBytes(job.Shape.Slots);
        long room = limits.Bytes - ((long)job.Shared.Length * sizeof(double));
        long fitting = Math.Min(room / (scratch + transferred), limits.BufferBytes / scratch);
        long useful = Math.Min(Tiles.Length(job.Lanes, 1), (long)limits.Processors * MostLanesForProcessor) / Tiles.Width;
        return Math.Min(fitting, Math.Min(useful, Math.Max(1, MostHostBytes / transferred)));
    }

    private static long TileBytes(int slots) => Tiles.Length(1, Math.Max(1, slots)) * sizeof(double);

    private static BatchBuffers? TryAllocate(IDeviceSession session, Job job, int lanes)
    {
        ScratchShape shape = job.Shape;
        long[] lengths =
        [
            Tiles.Length(lanes, shape.Slots),
            job.Shared.Length,
            Tiles.Length(lanes, shape.Inputs),
            Tiles.Length(lanes, shape.Outputs),
        ];
        var batch = new BatchBuffers(lanes);
        try
        {
            foreach (long length in lengths)
            {
                // Drivers refuse an empty buffer.
                if (session.TryAllocate(Math.Max(1, length)) is not { } buffer)
                {
                    return null;
                }

                batch.buffers.Add(buffer);
            }

            return batch;
        }
        finally
        {
            if (batch.buffers.Count < lengths.Length)
            {
                batch.Dispose();
            }
        }
    }
}
