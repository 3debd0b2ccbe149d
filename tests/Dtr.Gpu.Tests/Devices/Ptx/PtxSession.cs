using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;

namespace Dtr.Gpu.Tests;

/// <summary>Stands in for a CUDA device: ILGPU's PTX, translated, on arrays that check every address.</summary>
internal sealed class PtxSession : IDeviceSession
{
    // An address is the number of a buffer, and below it the offset in bytes.
    private const int OffsetBits = 40;

    private readonly Context context = DeviceCompiler.CreateContext();
    private Buffer[] bound = [];

    public static string Generate(Context context, Kernel kernel, CudaArchitecture architecture, CudaInstructionSet instructions)
    {
        using var target = new PTXBackend(context, architecture, instructions, null);
        return ((PTXCompiledKernel)DeviceCompiler.Compile(kernel, target)).PTXAssembly;
    }

    public DeviceLimits MeasureLimits() => new(1 << 28, 1 << 28, 1);

    public IDeviceBuffer TryAllocate(long length) => new Buffer(new double[length]);

    public DeviceKernel Compile(Kernel kernel)
    {
        var program = new PtxProgram(Generate(context, kernel, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70), Locate);
        return (buffers, launch) =>
        {
            Bind(program, buffers, launch);
            for (int thread = 0; thread < launch.Groups * Launch.GroupSize; thread++)
            {
                program.RunThread(thread / Launch.GroupSize, Launch.GroupSize, thread % Launch.GroupSize);
            }
        };
    }

    public void Dispose() => context.Dispose();

    private void Bind(PtxProgram program, IReadOnlyList<IDeviceBuffer> buffers, Launch launch)
    {
        bound = [.. buffers.Cast<Buffer>()];
        for (int i = 0; i < bound.Length; i++)
        {
            program.SetArgument(i, 0, (i + 1L) << OffsetBits);
            program.SetArgument(i, sizeof(long), bound[i].Values.Length);
        }

        ReadOnlySpan<int> fields = MemoryMarshal.Cast<Launch, int>([launch]);
        for (int i = 0; i < fields.Length; i++)
        {
            program.SetArgument(bound.Length, i * sizeof(int), fields[i]);
        }
    }

    private (double[] Buffer, int Index) Locate(long address) =>
        (bound[(address >> OffsetBits) - 1].Values, checked((int)((address & ((1L << OffsetBits) - 1)) / sizeof(double))));

    private sealed record Buffer(double[] Values) : IDeviceBuffer
    {
        public void Write(ReadOnlySpan<double> values) => values.CopyTo(Values);

        public void Read(Span<double> values) => Values.AsSpan(0, values.Length).CopyTo(values);

        public void Dispose() { }
    }
}
