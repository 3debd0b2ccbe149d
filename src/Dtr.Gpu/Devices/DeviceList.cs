using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>What this machine offers the engine.</summary>
public sealed record DeviceList
{
    internal DeviceList(ValueList<DeviceInfo> devices, ValueList<MissingBackend> missing) =>
        (Devices, Missing) = (devices, missing);

    /// <summary>Every device found, usable or not: the CPU, then CUDA's, then OpenCL's.</summary>
    public ValueList<DeviceInfo> Devices { get; }

    /// <summary>The back ends that found no device at all.</summary>
    public ValueList<MissingBackend> Missing { get; }

    /// <summary>Asks the drivers, once in a process.</summary>
    public static DeviceList Find()
    {
        DeviceList cuda = Drivers.Survey(Backend.Cuda);
        DeviceList openCL = Drivers.Survey(Backend.OpenCL);
        return new([Drivers.Cpu, .. cuda.Devices, .. openCL.Devices], [.. cuda.Missing, .. openCL.Missing]);
    }
}

/// <summary>A back end that found no device.</summary>
public sealed record MissingBackend
{
    internal MissingBackend(Backend backend, string reason) => (Backend, Reason) = (backend, reason);

    /// <summary>Which one.</summary>
    public Backend Backend { get; }

    /// <summary>Why, and what to install.</summary>
    public string Reason { get; }
}
