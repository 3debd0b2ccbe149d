namespace Dtr.Gpu.Tests;

/// <summary>
/// Runs the first lanes of each job on a device, and fails unless the CPU then gives the same bits in every output that the kernel wrote.
/// The job is handed the device's outputs for those lanes, and the CPU's for the rest.
/// </summary>
internal sealed class CheckedBackend(IBackend device, int mostLanes) : IBackend
{
    public string Name => device.Name;

    public void Run(Job job, CancellationToken cancellation)
    {
        int lanes = Math.Min(job.Lanes, mostLanes);
        int outputs = job.Shape.Outputs;
        var onDevice = new double[lanes, outputs];
        device.Run(job with { Lanes = lanes, Unpack = Keep }, cancellation);

        using var cpu = new CpuBackend(threads: 1);
        cpu.Run(job with { Unpack = Compare }, cancellation);

        void Keep(int first, LaneBlock block)
        {
            for (int i = 0; i < block.Lanes * outputs; i++)
            {
                onDevice[first + (i / outputs), i % outputs] = block[i % outputs, i / outputs];
            }
        }

        void Compare(int first, LaneBlock block)
        {
            for (int i = 0; i < Math.Min(block.Lanes, lanes - first) * outputs; i++)
            {
                (int lane, int output) = Math.DivRem(i, outputs);
                AssertSame(block[output, lane], onDevice[first + lane, output], job, first + lane, output);
                block[output, lane] = onDevice[first + lane, output];
            }

            job.Unpack(first, block);
        }
    }

    public void Dispose() { }

    // Processors differ in which NaN they make.
    private void AssertSame(double expected, double actual, Job job, int lane, int output)
    {
        long bits = BitConverter.DoubleToInt64Bits(actual);
        bool same = double.IsNaN(expected) ? double.IsNaN(actual) : bits == BitConverter.DoubleToInt64Bits(expected);
        if (!same && bits != PoisonedSession.Unwritten)
        {
            Assert.Fail(
                FormattableString.Invariant(
                    $"{job.Kernel.Name}, lane {lane}, output {output}: {expected:R} on the CPU, {actual:R} on {Name}."
                )
            );
        }
    }
}
