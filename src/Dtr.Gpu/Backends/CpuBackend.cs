using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Runs kernels across CPU vector lanes and cores. Results are the same for every width and number of threads.</summary>
internal sealed class CpuBackend : IBackend
{
    public const string WidthVariable = "DTR_VECTOR_WIDTH";

    // One entry for each width.
    private static readonly ConditionalWeakTable<Kernel, CpuKernel?[]> Compiled = [];

    /// <param name="threads">The most threads to use; 0 for one a core.</param>
    /// <param name="width">The lanes of a vector: 2, 4 or 8, or 0 for <see cref="WidthVariable"/> or else the widest that is fast.</param>
    public CpuBackend(int threads = 0, int width = 0)
    {
        Threads = threads > 0 ? threads : Environment.ProcessorCount;
        Width = width > 0 ? width : ChooseWidth(Environment.GetEnvironmentVariable(WidthVariable));
    }

    public string Name => "cpu";

    public int Threads { get; }

    public int Width { get; }

    public Tuning Tuning { get; init; } = Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? new(32, 8) : new(16, 4);

    public static int ChooseWidth(string? setting) =>
        setting?.Trim() switch
        {
            null or "" => Vector512.IsHardwareAccelerated ? 8
            : Vector256.IsHardwareAccelerated ? 4
            : 2,
            "2" or "128" => 2,
            "4" or "256" => 4,
            "8" or "512" => 8,
            _ => throw ProblemException.Usage(
                $"{WidthVariable} is '{setting}'. Set it to 2, 4 or 8 lanes (128, 256 or 512 bits), or unset it."
            ),
        };

    public void Run(Job job, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (job.Lanes > 0)
        {
            new CpuRun(job, Compile(job.Kernel), Width, cancellation).Complete(Threads);
        }
    }

    public void Dispose() { }

    private CpuKernel Compile(Kernel kernel)
    {
        CpuKernel?[] byWidth = Compiled.GetValue(kernel, _ => new CpuKernel?[3]);
        lock (byWidth)
        {
            return byWidth[Width / 4] ??= Emit(kernel);
        }
    }

    private CpuKernel Emit(Kernel kernel)
    {
        TypeBuilder type = KernelEmitter.DefineType(kernel);
        var instructions = new VectorInstructions(Width, VectorInstructions.HasX86(Width));
        KernelEmitter.Emit(kernel, instructions, type);
        return new CpuKernel(
            type.CreateType().GetMethod(KernelEmitter.EntryName)!.CreateDelegate<PassRange>(),
            [.. instructions.Pool]
        );
    }
}

/// <summary>A compiled kernel, and the <see cref="VectorInstructions.Pool"/> that it expects below its scratch.</summary>
internal sealed record CpuKernel(PassRange Run, long[] Pool);

/// <summary>Runs a range of passes on one vector of lanes.</summary>
internal delegate void PassRange(nint scratch, nint shared, int firstPass, int endPass);
