namespace Dtr.Gpu;

/// <summary>An open device. Every call waits for its work, and a fault of the device is a <see cref="Core.ProblemException"/>.</summary>
internal interface IDeviceSession : IDisposable
{
    DeviceLimits MeasureLimits();

    /// <summary>Room for that many doubles, or null if the device has none.</summary>
    IDeviceBuffer? TryAllocate(long length);

    /// <summary>Code that is valid until the session ends.</summary>
    DeviceKernel Compile(Kernel kernel);
}

/// <summary>Doubles in a device's memory. Copies start at the beginning.</summary>
internal interface IDeviceBuffer : IDisposable
{
    void Write(ReadOnlySpan<double> values);

    void Read(Span<double> values);
}

/// <summary>Launches compiled code on four buffers: scratch, shared, inputs and outputs.</summary>
internal delegate void DeviceKernel(IReadOnlyList<IDeviceBuffer> buffers, Launch launch);

/// <summary>What a job may take of a device.</summary>
/// <param name="Bytes">Memory in all.</param>
/// <param name="BufferBytes">Memory in one buffer.</param>
/// <param name="Processors">Its multiprocessors or compute units.</param>
internal readonly record struct DeviceLimits(long Bytes, long BufferBytes, int Processors);

/// <summary>One launch: a range of passes on the lanes of a batch.</summary>
/// <param name="Lanes">The lanes of the batch.</param>
/// <param name="Slots">The scratch of one lane.</param>
/// <param name="FirstPass">The first pass to run.</param>
/// <param name="EndPass">One past the last.</param>
/// <param name="InputsToRead">The slots to bring in first: all inputs in a batch's first launch, and none later.</param>
/// <param name="FirstOutput">The slot of scratch at which the outputs start.</param>
/// <param name="OutputsToWrite">The slots to put out afterwards: all outputs in a batch's last launch, and none earlier.</param>
internal readonly record struct Launch(
    int Lanes,
    int Slots,
    int FirstPass,
    int EndPass,
    int InputsToRead,
    int FirstOutput,
    int OutputsToWrite
)
{
    /// <summary>The threads of a group: two NVIDIA warps or one AMD wavefront, and few enough for any use of registers.</summary>
    public const int GroupSize = 64;

    public int Groups => ((Lanes - 1) / GroupSize) + 1;
}
