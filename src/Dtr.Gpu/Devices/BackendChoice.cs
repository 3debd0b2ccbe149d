using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Decides where a job runs.</summary>
internal static class BackendChoice
{
    // Starting a driver and compiling for it takes seconds.
    private const double SecondsWorthGpu = 10;

    // A lane is one thread, and a GPU is quick only with thousands of them.
    private const int LanesWorthGpu = 4096;

    // One GPU thread is a hundred times slower than a core, or more, and a pass cannot be split: a longer lane could meet the watchdog.
    private const double LongestLaneSeconds = 0.005;

    /// <summary>The back end for a job; the caller disposes it. Its name says which one it is.</summary>
    public static IBackend Open(EngineOptions options, JobSize size) => Open(options, size, Drivers.Survey, OpenDevice);

    public static IBackend Open(
        EngineOptions options,
        JobSize size,
        Func<Backend, DeviceList> survey,
        Func<DeviceInfo, IBackend> open
    )
    {
        if (Choose(options, size, survey) is { } device)
        {
            try
            {
                return open(device);
            }
            catch (ProblemException) when (options is { Backend: Backend.Auto, Device.HasValue: false })
            {
                // Nobody asked for this GPU, which may be busy or out of memory.
            }
        }

        return new CpuBackend(options.ThreadCount);
    }

    public static IBackend OpenDevice(DeviceInfo device) =>
        new DeviceBackend(device.Backend.Name(), () => new IlgpuSession(device));

    /// <summary>Refuses options that are out of range or name what cannot be used, without opening anything.</summary>
    public static void Check(EngineOptions options) => Choose(options, default, Drivers.Survey);

    /// <summary>The device to use, or null for the CPU. No driver is surveyed unless its answer matters.</summary>
    public static DeviceInfo? Choose(EngineOptions options, JobSize size, Func<Backend, DeviceList> survey)
    {
        CheckRanges(options);
        return options.Backend switch
        {
            Backend.Cpu => null,
            Backend.Auto when options.Device.HasValue => Numbered(options.Device.Value, survey),
            Backend.Auto => RepaysGpu(size, options.ThreadCount)
                ? BestGpu(survey(Backend.Cuda)) ?? BestGpu(survey(Backend.OpenCL))
                : null,
            _ => Named(options, survey(options.Backend)),
        };
    }

    /// <summary>The device to compare with the CPU: the one named, or else the best there is, whether or not it is a GPU.</summary>
    public static DeviceInfo ChooseRival(EngineOptions options, Func<Backend, DeviceList> survey)
    {
        if (options.Backend == Backend.Cpu)
        {
            throw ProblemException.Usage("The CPU is what a device is compared with. Name the cuda or opencl back end, or none.");
        }

        return Choose(options, default, survey)
            ?? Best(survey(Backend.Cuda))
            ?? Best(survey(Backend.OpenCL))
            ?? throw ProblemException.Environment(
                "There is no usable CUDA or OpenCL device to compare with the CPU; 'dtr devices' says why."
            );
    }

    private static bool RepaysGpu(JobSize size, int threads) =>
        size.Lanes >= LanesWorthGpu
        && size.SecondsForLane <= LongestLaneSeconds
        && size.Lanes * size.SecondsForLane / Math.Min(threads, Environment.ProcessorCount) >= SecondsWorthGpu;

    private static void CheckRanges(EngineOptions options)
    {
        if (!Enum.IsDefined(options.Backend))
        {
            throw ProblemException.Usage("The back end must be auto, cpu, cuda or opencl.");
        }

        if (options.Threads.Or(1) < 1)
        {
            throw ProblemException.Usage(
                FormattableString.Invariant($"The number of threads is {options.Threads.Value}, and must be 1 or more.")
            );
        }

        if (options.Device.Or(0) < 0)
        {
            throw ProblemException.Usage("Devices are numbered from 0 within each back end; 'dtr devices' lists them.");
        }

        if (options.Backend == Backend.Cpu && options.Device.Or(0) > 0)
        {
            throw ProblemException.Usage(
                "The cpu back end has only device 0. Leave the device out, or name the cuda or opencl back end."
            );
        }
    }

    private static DeviceInfo? BestGpu(DeviceList found) => Best(found) is { IsGpu: true } best ? best : null;

    private static DeviceInfo? Best(DeviceList found) =>
        found.Devices.Where(device => device.IsUsable).MaxBy(device => (device.IsGpu, device.Processors, device.MemoryBytes));

    // A device asked for by number alone is used whatever the job's size, provided that only one back end has it.
    private static DeviceInfo Numbered(int index, Func<Backend, DeviceList> survey)
    {
        DeviceInfo[] found =
        [
            .. survey(Backend.Cuda).Devices.Concat(survey(Backend.OpenCL).Devices).Where(device => device.Index == index),
        ];
        return found.Where(device => device.IsUsable).ToArray() switch
        {
            [DeviceInfo only] => only,
            [DeviceInfo cuda, DeviceInfo openCL] => throw ProblemException.Usage(
                $"That device could be {cuda.Title} or {openCL.Title}. Name the back end too."
            ),
            _ when found.Length > 0 => throw Unusable(found),
            _ => throw ProblemException.Environment(
                FormattableString.Invariant($"There is no cuda or opencl device {index}; 'dtr devices' lists what was found.")
            ),
        };
    }

    private static DeviceInfo Named(EngineOptions options, DeviceList found)
    {
        string name = options.Backend.Name();
        if (found.Missing is [MissingBackend missing])
        {
            throw ProblemException.Environment($"The {name} back end cannot be used. {missing.Reason}");
        }

        if (!options.Device.HasValue)
        {
            return Best(found) ?? throw Unusable(found.Devices);
        }

        DeviceInfo device = found.Devices.ElementAtOrDefault(options.Device.Value)
            ?? throw ProblemException.Environment(
                FormattableString.Invariant(
                    $"There is no {name} device {options.Device.Value}. Found: {string.Join(", ", found.Devices.Select(other => other.Title))}."
                )
            );
        return device.IsUsable ? device : throw Unusable([device]);
    }

    private static ProblemException Unusable(IEnumerable<DeviceInfo> devices) =>
        ProblemException.Environment(
            string.Join('\n', devices.Select(device => $"{device.Title} cannot be used. {device.WhyUnusable.Value}"))
        );
}
