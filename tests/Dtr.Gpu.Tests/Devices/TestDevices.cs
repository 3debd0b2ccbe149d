namespace Dtr.Gpu.Tests;

/// <summary>The devices that tests run on. Each stays open, so that a kernel is compiled once.</summary>
internal static class TestDevices
{
    private static readonly Lazy<IBackend> SharedOpenCL = new(() => BackendChoice.Open(OpenCLOptions, default));

    /// <summary>Options that name OpenCL. Without a usable device the test is skipped, except in CI, where it fails.</summary>
    public static EngineOptions OpenCLOptions
    {
        get
        {
            var options = new EngineOptions { Backend = Backend.OpenCL };
            try
            {
                BackendChoice.Check(options);
            }
            catch (ProblemException exception) when (!IsCi)
            {
                throw new SkipException($"{exception.Message} Source .ci/opencl.sh to run this test on PoCL.");
            }

            return options;
        }
    }

    public static DeviceInfo OpenCLDevice => BackendChoice.Choose(OpenCLOptions, default, Drivers.Survey);

    /// <summary>ILGPU's OpenCL accelerator, with every lane of every job checked against the CPU.</summary>
    public static IBackend OpenCL => new CheckedBackend(SharedOpenCL.Value, int.MaxValue);

    /// <summary>ILGPU's PTX, translated, with every lane checked against the CPU.</summary>
    public static IBackend Ptx => PtxSample(int.MaxValue);

    private static IBackend SharedPtx { get; } = new DeviceBackend("cuda", () => new PtxSession());

    private static bool IsCi => string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>Checks translated PTX on the first lanes of each job, for work that would take too long in full.</summary>
    public static IBackend PtxSample(int lanes) => new CheckedBackend(SharedPtx, lanes);
}
