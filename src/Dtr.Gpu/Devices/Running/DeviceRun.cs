using System.Diagnostics;

namespace Dtr.Gpu;

/// <summary>One job on a device, a batch at a time. Outputs are handed over after each batch, which is how a caller sees progress.</summary>
internal sealed class DeviceRun(Job job, DeviceKernel kernel, CancellationToken cancellation)
{
    private double[] host = [];

    public void Complete(IDeviceSession session)
    {
        DeviceLimits limits = session.MeasureLimits();
        using var buffers = BatchBuffers.Allocate(session, limits, job);
        buffers.Shared.Write(job.Shared);

        var pace = new Pace(job.Kernel.Passes.Count, limits.Processors * Launch.GroupSize, buffers.Lanes);
        for (int done = 0, lanes; done < job.Lanes; done += lanes)
        {
            lanes = Math.Min(pace.Lanes, job.Lanes - done);
            Send(buffers.Inputs, done, lanes);
            RunPasses(buffers, pace, lanes);
            Receive(buffers.Outputs, done, lanes);
            pace.FinishBatch();
        }
    }

    private void Send(IDeviceBuffer inputs, int firstLane, int lanes)
    {
        Span<double> values = HostCopy(lanes, job.Shape.Inputs);
        Tiles.Visit(values, firstLane, lanes, job.Shape.Inputs, job.Pack);
        inputs.Write(values);
    }

    private void RunPasses(BatchBuffers buffers, Pace pace, int lanes)
    {
        ScratchShape shape = job.Shape;
        int passes = job.Kernel.Passes.Count;
        for (int first = 0, end; first < passes; first = end)
        {
            cancellation.ThrowIfCancellationRequested();
            end = pace.EndOfLaunch(first);
            var launch = new Launch(
                lanes,
                shape.Slots,
                first,
                end,
                first == 0 ? shape.Inputs : 0,
                shape.Inputs,
                end == passes ? shape.Outputs : 0
            );
            long start = Stopwatch.GetTimestamp();
            kernel(buffers.All, launch);
            pace.Record(launch, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
    }

    private void Receive(IDeviceBuffer outputs, int firstLane, int lanes)
    {
        Span<double> values = HostCopy(lanes, job.Shape.Outputs);
        outputs.Read(values);
        Tiles.Visit(values, firstLane, lanes, job.Shape.Outputs, job.Unpack);
    }

    private Span<double> HostCopy(int lanes, int slots)
    {
        int length = checked((int)Tiles.Length(lanes, slots));
        if (host.Length < length)
        {
            host = new double[length];
        }

        return host.AsSpan(0, length);
    }
}
