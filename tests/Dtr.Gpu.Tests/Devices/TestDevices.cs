namespace Dtr.Gpu.Tests;

/// <summary>The devices that tests run on. Each stays open, so that a kernel is compiled once.</summary>
internal static class TestDevices
{
    private static readonly Lazy<IBackend> SharedOpenCL = new(() =>
        new DeviceBackend("opencl", () => new PoisonedSession(new IlgpuSession(OpenCLDevice.Require())))
    );

    /// <summary>ILGPU's OpenCL accelerator, with every lane of every job checked against the CPU.</summary>
    public static IBackend OpenCL => new CheckedBackend(SharedOpenCL.Value, int.MaxValue);

    /// <summary>ILGPU's PTX, translated, with every lane checked against the CPU.</summary>
    public static IBackend Ptx => PtxSample(int.MaxValue);

    private static IBackend SharedPtx { get; } = new DeviceBackend("cuda", () => new PoisonedSession(new PtxSession()));

    /// <summary>Checks translated PTX on the first lanes of each job, for work that would take too long in full.</summary>
    public static IBackend PtxSample(int lanes) => new CheckedBackend(SharedPtx, lanes);
}
