using System.Globalization;
using Dtr.Core;
using Dtr.Gpu;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>What <c>dtr devices</c> prints for a person.</summary>
internal static class DeviceText
{
    public static string Of(DeviceList list)
    {
        var page = new TextPage();
        page.Table(Tabulate(list));
        page.Gap();
        foreach (DeviceInfo device in list.Devices.Where(device => !device.IsUsable))
        {
            page.Line($"{device.Title}: {device.WhyUnusable.Value}", hanging: 2);
        }

        foreach (MissingBackend missing in list.Missing)
        {
            page.Line($"No {missing.Backend.Name()} device: {missing.Reason}", hanging: 2);
        }

        if (list.Devices.Any(device => device.IsUsable && device.Backend != Backend.Cpu))
        {
            page.Gap();
            page.Line("Choose one with --backend and --device. 'dtr devices --compare' checks its results and speed.");
        }

        return page.ToString();
    }

    public static string Of(DeviceComparison comparison)
    {
        var page = new TextPage();
        page.Line(
            $"{comparison.Device.Title} against {Numerals.Count(comparison.Threads, "CPU thread")}, "
                + $"on {Numerals.Count(comparison.Lanes, "replicate")} of each kind of work."
        );
        page.Gap();
        page.Table(Tabulate(comparison));
        page.Gap();
        page.Line(
            comparison switch
            {
                { Agrees: false } => "The device's results differ from the CPU's.",
                _ when comparison.Trials.All(trial => trial.Different == 0) =>
                    "The device gives the CPU's results to the last bit.",
                _ => $"The device gives the CPU's results to within {Numerals.Rounded(DeviceComparison.Tolerance)}.",
            }
        );
        page.Line("Speed-up is the CPU's time over the device's, with copying and without compilation.");
        return page.ToString();
    }

    private static Grid Tabulate(DeviceList list)
    {
        var grid = new Grid([
            GridColumn.Label("Back end"),
            GridColumn.Number("Device"),
            GridColumn.Label("Name"),
            GridColumn.Label("Kind"),
            GridColumn.Number("Processors"),
            GridColumn.Number("Memory, GiB"),
            GridColumn.Label("Usable"),
        ]);
        foreach (DeviceInfo device in list.Devices)
        {
            grid.Add([
                device.Backend.Name(),
                Digits.Whole(device.Index),
                device.Name,
                device.IsGpu ? "GPU"
                : device.Backend == Backend.Cpu ? "CPU"
                : "not a GPU",
                Digits.Whole(device.Processors),
                Digits.Fixed(device.MemoryBytes / (double)(1 << 30), 1),
                device.IsUsable ? "yes" : "no",
            ]);
        }

        return grid;
    }

    private static Grid Tabulate(DeviceComparison comparison)
    {
        var grid = new Grid([
            GridColumn.Label("Work"),
            GridColumn.Number("Numbers"),
            GridColumn.Label("Results"),
            GridColumn.Number("CPU", "Seconds"),
            GridColumn.Number("Device", "Seconds"),
            GridColumn.Number("Compiling", "Seconds"),
            GridColumn.Number("Speed-up"),
        ]);
        foreach (TrialResult trial in comparison.Trials)
        {
            string difference = trial.LargestDifference.ToString("0.0e+0", CultureInfo.InvariantCulture);
            grid.Add([
                trial.Name,
                Digits.Whole(trial.Numbers),
                trial.Different == 0 ? "identical"
                : trial.Agrees ? $"within {difference}"
                : $"OFF by {difference}",
                Digits.Fixed(trial.CpuSeconds, 3),
                Digits.Fixed(trial.DeviceSeconds, 3),
                Digits.Fixed(trial.CompileSeconds, 1),
                Digits.Fixed(trial.CpuSeconds / trial.DeviceSeconds, 2),
            ]);
        }

        return grid;
    }
}
