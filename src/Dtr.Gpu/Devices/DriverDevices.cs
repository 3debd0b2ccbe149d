using System.Runtime.Loader;
using Dtr.Core;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Dtr.Gpu;

/// <summary>The devices that ILGPU sees, including those that it would pass over in silence.</summary>
internal static class DriverDevices
{
    private static readonly Lazy<Device[]> Cuda = new(() => [.. CudaDevice.GetDevices(_ => true)]);
    private static readonly Lazy<Device[]> OpenCL = new(() => [.. CLDevice.GetDevices(_ => true)]);

    /// <summary>Lists a back end's devices, given the handle of its driver's library.</summary>
    public static DeviceInfo[] Describe(Backend backend, nint library)
    {
        // ILGPU asks only for the unversioned library, which containers and machines without development packages lack.
        string wanted = backend == Backend.Cuda ? CudaAPI.LibNameLinux : CLAPI.LibNameLinux;
        AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += (assembly, name) =>
            assembly == typeof(Context).Assembly && name == wanted ? library : 0;

        return [.. All(backend).Select((device, index) => Describe(backend, index, device))];
    }

    public static Device Find(DeviceInfo device) => All(device.Backend)[device.Index];

    private static Device[] All(Backend backend) => (backend == Backend.Cuda ? Cuda : OpenCL).Value;

    private static DeviceInfo Describe(Backend backend, int index, Device device) =>
        new(backend, index, device.Name.Trim())
        {
            IsGpu = device is not CLDevice openCL || openCL.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU),
            Processors = device.NumMultiprocessors,
            MemoryBytes = device.MemorySize,
            WhyUnusable = new Maybe<string>(device is CudaDevice cuda ? WhyUnusable(cuda) : WhyUnusable((CLDevice)device)),
        };

    private static string? WhyUnusable(CudaDevice device) =>
        device.InstructionSet.HasValue
            ? null
            : $"Its driver (CUDA {device.DriverVersion}) is too old for its architecture ({device.Architecture}). Update NVIDIA's driver.";

    private static string? WhyUnusable(CLDevice device) =>
        device switch
        {
            { Capabilities.Float64: false } => "It has no float64 arithmetic (cl_khr_fp64), which every kernel needs.",
            _ when device.CLStdVersion < CLBackend.MinimumVersion =>
                $"Its driver offers {device.DeviceVersion}, and OpenCL 2.0 or later is needed.",
            { Capabilities.GenericAddressSpace: false } =>
                "Its driver lacks OpenCL C's generic address space, which ILGPU needs.",
            _ => null,
        };
}
