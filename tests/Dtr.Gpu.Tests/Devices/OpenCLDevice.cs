namespace Dtr.Gpu.Tests;

internal static class OpenCLDevice
{
    private static bool IsCi =>
        string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>The best OpenCL device. Without a usable one the test is skipped, except in CI, where it fails.</summary>
    public static DeviceInfo Require()
    {
        try
        {
            return BackendChoice.Choose(new EngineOptions { Backend = Backend.OpenCL }, default, Drivers.Survey);
        }
        catch (ProblemException exception) when (!IsCi)
        {
            throw new SkipException($"{exception.Message} Source .ci/opencl.sh to run this test on PoCL.");
        }
    }
}
