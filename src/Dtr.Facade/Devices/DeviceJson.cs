using System.Text.Json;
using Dtr.Gpu;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>What <c>dtr devices --json</c> prints.</summary>
internal static class DeviceJson
{
    public static string Of(DeviceList list) =>
        JsonText.Document(json =>
        {
            json.WriteNumber("format", ResultJson.Format);
            json.WriteObjects("devices", list.Devices, device => WriteDevice(json, device));
            json.WriteObjects("missing", list.Missing, missing =>
            {
                json.WriteString("backend", missing.Backend.Name());
                json.WriteString("reason", missing.Reason);
            });
        });

    public static string Of(DeviceComparison comparison) =>
        JsonText.Document(json =>
        {
            json.WriteNumber("format", ResultJson.Format);
            json.WriteObject("device", () => WriteDevice(json, comparison.Device));
            json.WriteNumber("threads", comparison.Threads);
            json.WriteNumber("replicates", comparison.Lanes);
            json.WriteNumber("tolerance", DeviceComparison.Tolerance);
            json.WriteBoolean("agrees", comparison.Agrees);
            json.WriteObjects("work", comparison.Trials, trial => WriteTrial(json, trial));
        });

    private static void WriteDevice(Utf8JsonWriter json, DeviceInfo device)
    {
        json.WriteString("backend", device.Backend.Name());
        json.WriteNumber("index", device.Index);
        json.WriteString("name", device.Name);
        json.WriteBoolean("gpu", device.IsGpu);
        json.WriteNumber("processors", device.Processors);
        json.WriteNumber("memory_bytes", device.MemoryBytes);
        json.WriteBoolean("usable", device.IsUsable);
        json.WriteString("reason", device.IsUsable ? null : device.WhyUnusable.Value);
    }

    private static void WriteTrial(Utf8JsonWriter json, TrialResult trial)
    {
        json.WriteString("name", trial.Name);
        json.WriteNumber("numbers", trial.Numbers);
        json.WriteNumber("different", trial.Different);
        json.WriteFinite("largest_difference", trial.LargestDifference);
        json.WriteBoolean("agrees", trial.Agrees);
        json.WriteNumber("cpu_seconds", trial.CpuSeconds);
        json.WriteNumber("device_seconds", trial.DeviceSeconds);
        json.WriteNumber("compile_seconds", trial.CompileSeconds);
    }
}
