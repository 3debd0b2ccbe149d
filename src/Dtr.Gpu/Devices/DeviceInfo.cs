using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A processor that was found on this machine.</summary>
public sealed record DeviceInfo
{
    internal DeviceInfo(Backend backend, int index, string name) => (Backend, Index, Name) = (backend, index, name);

    /// <summary>The back end that drives it.</summary>
    public Backend Backend { get; }

    /// <summary>Its number among that back end's devices, from 0.</summary>
    public int Index { get; }

    /// <summary>The name that its driver gives.</summary>
    public string Name { get; }

    /// <summary>Whether it is a GPU. OpenCL also drives CPUs, which <see cref="Backend.Auto"/> passes over.</summary>
    public bool IsGpu { get; internal init; }

    /// <summary>Its cores, multiprocessors or compute units.</summary>
    public int Processors { get; internal init; }

    /// <summary>The size of its memory.</summary>
    public long MemoryBytes { get; internal init; }

    /// <summary>Why the engine cannot use it; absent when it can.</summary>
    public Maybe<string> WhyUnusable { get; internal init; }

    /// <summary>Whether the engine can use it.</summary>
    public bool IsUsable => !WhyUnusable.HasValue;

    /// <summary>Names it in a message.</summary>
    internal string Title => FormattableString.Invariant($"{Family} device {Index} ({Name})");

    private string Family =>
        Backend == Backend.Cpu ? "CPU"
        : Backend == Backend.Cuda ? "CUDA"
        : "OpenCL";
}
