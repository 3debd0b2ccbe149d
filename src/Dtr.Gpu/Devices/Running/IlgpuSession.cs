using Dtr.Core;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using Launcher = System.Action<
    ILGPU.Runtime.AcceleratorStream,
    ILGPU.KernelConfig,
    ILGPU.ArrayView<double>,
    ILGPU.ArrayView<double>,
    ILGPU.ArrayView<double>,
    ILGPU.ArrayView<double>,
    Dtr.Gpu.Launch
>;

namespace Dtr.Gpu;

/// <summary>A CUDA or OpenCL device, opened through ILGPU.</summary>
internal sealed class IlgpuSession : IDeviceSession
{
    // A device that is not a GPU shares the host's memory and caches, and gains nothing from large batches.
    private const long MostBytesWithoutGpu = 1L << 30;

    private readonly DeviceInfo device;
    private readonly Context context = DeviceCompiler.CreateContext();
    private readonly Accelerator accelerator;

    public IlgpuSession(DeviceInfo device)
    {
        this.device = device;
        try
        {
            accelerator = Attempt("open", () => DriverDevices.Find(device).CreateAccelerator(context));
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    /// <summary>Half of the memory is left to the display and to other programs.</summary>
    public DeviceLimits MeasureLimits() => Attempt("report its memory", () =>
        {
            accelerator.Bind();
            long bytes = (accelerator is CudaAccelerator cuda ? cuda.GetFreeMemory() : accelerator.MemorySize) / 2;
            long bufferBytes = accelerator.Device is CLDevice openCL
                ? openCL.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE)
                : bytes;
            return new DeviceLimits(
                device.IsGpu ? bytes : Math.Min(bytes, MostBytesWithoutGpu),
                bufferBytes,
                Math.Max(1, device.Processors)
            );
        });

    public IDeviceBuffer? TryAllocate(long length) => Attempt("allocate memory", () =>
        {
            try
            {
                return new Buffer(this, accelerator.Allocate1D<double>(length));
            }
            catch (AcceleratorException exception) when (IsOutOfMemory(exception))
            {
                return null;
            }
        });

    public DeviceKernel Compile(Kernel kernel)
    {
        Launcher launcher = Attempt("compile the kernel", () =>
        {
            CompiledKernel compiled = DeviceCompiler.Compile(kernel, accelerator.GetBackend());
            return accelerator.LoadKernel(compiled).CreateLauncherDelegate<Launcher>();
        });

        return (buffers, launch) => Attempt("run the kernel", () =>
            {
                var threads = new KernelConfig(launch.Groups, Launch.GroupSize);
                launcher(
                    accelerator.DefaultStream,
                    threads,
                    View(buffers[0]),
                    View(buffers[1]),
                    View(buffers[2]),
                    View(buffers[3]),
                    launch
                );
                accelerator.DefaultStream.Synchronize();
            });
    }

    public void Dispose()
    {
        Release(accelerator);
        context.Dispose();
    }

    private static ArrayView<double> View(IDeviceBuffer buffer) => ((Buffer)buffer).View;

    private static bool IsOutOfMemory(AcceleratorException exception) =>
        exception
            is CudaException { Error: nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY) }
                or CLException
            {
                Error: CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE
                        or CLError.CL_OUT_OF_RESOURCES
                        or CLError.CL_INVALID_BUFFER_SIZE
            };

    private static void Release(ILGPU.Util.DisposeBase resource)
    {
        try
        {
            resource.Dispose();
        }
        catch (AcceleratorException)
        {
            // After a failed launch a driver refuses every call, and frees the memory with its context. The first fault is the one to report.
        }
    }

    private static string Explain(Exception exception) =>
        exception switch
        {
            CLException openCL => openCL.Error.ToString(),
            CudaException { Error: nameof(CudaError.CUDA_ERROR_LAUNCH_TIMEOUT) } =>
                "the display driver stopped a launch that took too long, as one pass over very many patients can",
            _ => exception.GetBaseException().Message.TrimEnd('.'),
        };

    private void Attempt(string task, Action work) => Attempt(task, () =>
        {
            work();
            return true;
        });

    private T Attempt<T>(string task, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            throw ProblemException.Environment(
                $"{device.Title} could not {task}: {Explain(exception)}. Use the cpu back end, or another device."
            );
        }
    }

    private sealed unsafe class Buffer(IlgpuSession session, MemoryBuffer1D<double, Stride1D.Dense> memory) : IDeviceBuffer
    {
        public ArrayView<double> View => memory.View;

        public void Write(ReadOnlySpan<double> values)
        {
            fixed (double* start = values)
            {
                Copy((nint)start, values.Length, toDevice: true);
            }
        }

        public void Read(Span<double> values)
        {
            fixed (double* start = values)
            {
                Copy((nint)start, values.Length, toDevice: false);
            }
        }

        public void Dispose() => Release(memory);

        private void Copy(nint host, int length, bool toDevice) => session.Attempt("copy data", () =>
            {
                if (length == 0)
                {
                    return;
                }

                AcceleratorStream stream = session.accelerator.DefaultStream;
                if (toDevice)
                {
                    View.SubView(0, length).CopyFromCPUUnsafeAsync(stream, ref *(double*)host, length);
                }
                else
                {
                    View.SubView(0, length).CopyToCPUUnsafeAsync(stream, ref *(double*)host, length);
                }

                stream.Synchronize();
            });
    }
}
