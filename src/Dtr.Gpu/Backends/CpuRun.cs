using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>One job on the CPU. Each thread owns the scratch of one vector of lanes, and takes vectors until none is left.</summary>
internal sealed unsafe class CpuRun(Job job, CpuKernel kernel, int width, CancellationToken cancellation)
{
    private const int CacheLine = 64;

    // With less scratch than this, a whole vector is done sooner than anyone could notice.
    private const int SlotsWorthInterrupting = 50_000;

    // Threads take several vectors at once, so that they do not write to the same cache lines, but few enough to finish together.
    private const int LongestTurn = 16;
    private const int TurnsForEachThread = 64;

    private readonly int vectors = ((job.Lanes - 1) / width) + 1;
    private readonly long bytes = (1L + kernel.Pool.Length + job.Shape.Slots) * width * sizeof(double);
    private int turn;
    private int taken;
    private volatile ExceptionDispatchInfo? failure;

    public void Complete(int threads)
    {
        threads = Math.Min(threads, vectors);
        if (threads > 1)
        {
            threads = (int)Math.Clamp(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2 / bytes, 1, threads);
        }

        turn = Math.Clamp(vectors / threads / TurnsForEachThread, 1, LongestTurn);
        if (threads == 1)
        {
            Work();
        }
        else
        {
            WorkTogether(threads);
        }

        failure?.Throw();
    }

    private void WorkTogether(int threads) =>
        Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, _ => Work());

    private void Work()
    {
        double* memory = null;
        try
        {
            memory = Allocate();
            double* scratch = memory + (kernel.Pool.Length * width);
            for (int i = 0; i < kernel.Pool.Length * width; i++)
            {
                scratch[-1 - i] = BitConverter.Int64BitsToDouble(kernel.Pool[i / width]);
            }

            fixed (double* shared = job.Shared)
            {
                TakeTurns(scratch, shared);
            }
        }
        catch (Exception exception)
        {
            failure ??= ExceptionDispatchInfo.Capture(exception);
        }
        finally
        {
            NativeMemory.AlignedFree(memory);
        }
    }

    private double* Allocate()
    {
        try
        {
            return (double*)NativeMemory.AlignedAlloc((nuint)bytes, CacheLine);
        }
        catch (OutOfMemoryException)
        {
            throw ProblemException.Environment(
                FormattableString.Invariant(
                    $"A thread needs {bytes >> 20} MB of memory, which is not free. Use fewer patients or threads."
                )
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeTurns(double* scratch, double* shared)
    {
        for (int first; (first = Interlocked.Add(ref taken, turn) - turn) < vectors;)
        {
            for (int vector = first; vector < Math.Min(vectors, first + turn) && failure is null; vector++)
            {
                RunVector(vector * width, scratch, shared);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunVector(int firstLane, double* scratch, double* shared)
    {
        ScratchShape shape = job.Shape;
        int lanes = Math.Min(width, job.Lanes - firstLane);
        var inputs = new LaneBlock(new Span<double>(scratch, checked(shape.Inputs * width)), width, lanes);
        job.Pack(firstLane, inputs);

        // Spare lanes repeat the first, so that they are valid and iterate no longer than it does.
        for (int lane = lanes; lane < width; lane++)
        {
            for (int slot = 0; slot < shape.Inputs; slot++)
            {
                inputs[slot, lane] = inputs[slot, 0];
            }
        }

        int passes = job.Kernel.Passes.Count;
        int step = shape.Slots < SlotsWorthInterrupting ? passes : 1;
        for (int pass = 0; pass < passes; pass += step)
        {
            cancellation.ThrowIfCancellationRequested();
            kernel.Run((nint)scratch, (nint)shared, pass, pass + step);
        }

        job.Unpack(
            firstLane,
            new LaneBlock(new Span<double>(scratch + inputs.Values.Length, checked(shape.Outputs * width)), width, lanes)
        );
    }
}
