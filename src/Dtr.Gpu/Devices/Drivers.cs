using System.Runtime.InteropServices;

namespace Dtr.Gpu;

/// <summary>Finds the installed drivers. It names no ILGPU type, so ILGPU stays unloaded on a machine that has none.</summary>
internal static class Drivers
{
    private static readonly Lazy<DeviceList> Cuda = new(() => Ask(Backend.Cuda));
    private static readonly Lazy<DeviceList> OpenCL = new(() => Ask(Backend.OpenCL));

    public static DeviceInfo Cpu =>
        new(Backend.Cpu, 0, $"{RuntimeInformation.ProcessArchitecture} CPU, {VectorBits}-bit vectors")
        {
            Processors = Environment.ProcessorCount,
            MemoryBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
        };

    private static int VectorBits => 64 * CpuBackend.ChooseWidth(setting: null);

    /// <summary>The devices of CUDA or of OpenCL, or why there are none.</summary>
    public static DeviceList Survey(Backend backend) => (backend == Backend.Cuda ? Cuda : OpenCL).Value;

    private static DeviceList Ask(Backend backend)
    {
        string[] libraries = Libraries(backend);
        nint library = libraries
            .Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
        if (library == 0)
        {
            return Missing(
                backend,
                backend == Backend.Cuda
                    ? $"NVIDIA's driver ({libraries[0]}) was not found. CUDA needs an NVIDIA GPU and its driver; the toolkit is not needed."
                    : $"The OpenCL loader ({libraries[0]}) was not found. Install the OpenCL driver from your GPU's maker."
            );
        }

        DeviceInfo[] devices = DriverDevices.Describe(backend, library);
        return devices.Length > 0
            ? new DeviceList([.. devices], [])
            : Missing(
                backend,
                backend == Backend.Cuda
                    ? "NVIDIA's driver reports no GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES; on a cluster, ask the scheduler for a GPU."
                    : "The OpenCL loader reports no device. Install the OpenCL driver from your GPU's maker, and check it with clinfo."
            );
    }

    private static DeviceList Missing(Backend backend, string reason) => new([], [new MissingBackend(backend, reason)]);

    private static string[] Libraries(Backend backend) =>
        backend switch
        {
            Backend.Cuda when OperatingSystem.IsWindows() => ["nvcuda.dll"],
            Backend.Cuda when OperatingSystem.IsMacOS() => ["libcuda.dylib"],
            Backend.Cuda => ["libcuda.so", "libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"],
            _ when OperatingSystem.IsWindows() => ["OpenCL.dll"],
            _ when OperatingSystem.IsMacOS() => ["/System/Library/Frameworks/OpenCL.framework/OpenCL"],
            _ => ["libOpenCL.so", "libOpenCL.so.1"],
        };
}
