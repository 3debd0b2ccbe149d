namespace Dtr.Gpu;

/// <summary>Runs kernels: on CPU vectors, or on a device. It keeps what it has compiled for as long as the kernel lives.</summary>
internal interface IBackend : IDisposable
{
    /// <summary><c>cpu</c>, <c>cuda</c> or <c>opencl</c>.</summary>
    string Name { get; }

    /// <summary>What suits a device, which hides latency with threads.</summary>
    Tuning Tuning => new(Registers: 32, Strands: 1);

    /// <summary>Runs every lane of a job, or throws <see cref="OperationCanceledException"/>. Several threads may call this at once.</summary>
    void Run(Job job, CancellationToken cancellation);
}

/// <summary>How kernels are shaped for a back end's speed. Their results do not depend on it.</summary>
/// <param name="Registers">The reals that a lane can keep in registers.</param>
/// <param name="Strands">How many patients a short loop takes at once, to overlap their chains of operations: 1, 2, 4 or 8.</param>
internal sealed record Tuning(int Registers, int Strands);

/// <summary>Moves inputs or outputs of the lanes from <paramref name="firstLane"/> on. Calls for different lanes may overlap in time.</summary>
internal delegate void Transfer(int firstLane, LaneBlock block);

/// <summary>A kernel and the lanes to run it on.</summary>
/// <param name="Kernel">The program of one lane.</param>
/// <param name="Lanes">How many lanes there are.</param>
/// <param name="Shared">The buffer that all lanes read.</param>
/// <param name="Shape">The scratch of one lane.</param>
/// <param name="Pack">Writes every input slot.</param>
/// <param name="Unpack">Reads the outputs; slot 0 of its block is the first output.</param>
internal sealed record Job(Kernel Kernel, int Lanes, double[] Shared, ScratchShape Shape, Transfer Pack, Transfer Unpack);

/// <summary>The slots of a lane's scratch: inputs, then outputs, then work. Outputs and work hold anything at the start.</summary>
internal readonly record struct ScratchShape(int Inputs, int Outputs, int Work)
{
    public int Slots => checked(Inputs + Outputs + Work);
}

/// <summary>Some slots of <paramref name="lanes"/> neighbouring lanes, with one slot's lanes side by side.</summary>
internal readonly ref struct LaneBlock(Span<double> values, int stride, int lanes)
{
    public Span<double> Values { get; } = values;

    public int Stride { get; } = stride;

    public int Lanes { get; } = lanes;

    public ref double this[int slot, int lane] => ref Values[(slot * Stride) + lane];
}
