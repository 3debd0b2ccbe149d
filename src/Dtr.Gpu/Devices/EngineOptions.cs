using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Where batched work runs.</summary>
public sealed record EngineOptions
{
    /// <summary>The back end. One that is named and cannot be used is a problem, never a silent fallback.</summary>
    public Backend Backend { get; init; }

    /// <summary>The <see cref="DeviceInfo.Index"/> of the device to use. When absent, the back end's best usable device.</summary>
    public Maybe<int> Device { get; init; }

    /// <summary>The most CPU threads to use. When absent, one for each core.</summary>
    public Maybe<int> Threads { get; init; }

    internal int ThreadCount => Threads.Or(Environment.ProcessorCount);
}
