namespace Dtr.Gpu.Tests;

/// <summary>Fills new buffers with a NaN of its own, so that a kernel cannot pass by reading memory that happens to be zero.</summary>
internal sealed class PoisonedSession(IDeviceSession inner) : IDeviceSession
{
    public const long Unwritten = 0x7FF8_0BAD_0BAD_0BAD;

    public DeviceLimits MeasureLimits() => inner.MeasureLimits();

    public IDeviceBuffer TryAllocate(long length)
    {
        IDeviceBuffer buffer = inner.TryAllocate(length);
        buffer?.Write([.. Enumerable.Repeat(BitConverter.Int64BitsToDouble(Unwritten), (int)length)]);
        return buffer;
    }

    public DeviceKernel Compile(Kernel kernel) => inner.Compile(kernel);

    public void Dispose() => inner.Dispose();
}
