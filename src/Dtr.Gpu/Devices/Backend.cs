namespace Dtr.Gpu;

/// <summary>Where the engine's kernels run.</summary>
public enum Backend
{
    /// <summary>A GPU with float64 when the job is large enough to repay its compilation, and otherwise the CPU.</summary>
    Auto,

    /// <summary>The CPU's vector lanes and cores.</summary>
    Cpu,

    /// <summary>An NVIDIA GPU, through its CUDA driver.</summary>
    Cuda,

    /// <summary>An OpenCL device.</summary>
    OpenCL,
}

internal static class BackendNames
{
    /// <summary>The word for a back end on the command line and in JSON.</summary>
    public static string Name(this Backend backend) => backend.ToString().ToLowerInvariant();

    public static Backend Parse(string name) => Enum.Parse<Backend>(name, ignoreCase: true);
}
