using Dtr.Core;
using Dtr.Gpu;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>The work of <c>dtr devices</c>. Applications ask <see cref="DeviceList.Find"/> themselves.</summary>
internal static class Devices
{
    private const string ComparedScenario = "two-decision";

    public static string List(bool asJson) => asJson ? DeviceJson.Of(DeviceList.Find()) : DeviceText.Of(DeviceList.Find());

    /// <summary>Runs each kind of batched work on the CPU and on a device, and reports the results and the times.</summary>
    public static (string Report, bool Agrees) Compare(
        EngineOptions engine,
        Maybe<int> replicates,
        bool asJson,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) =>
        Boundary.Run(() =>
        {
            Scenario scenario = ScenarioFile.Parse(BuiltInScenarios.Text(ComparedScenario), ComparedScenario);
            DeviceComparison comparison = DeviceComparison.Run(engine, replicates, Trials.All(scenario), progress, cancellation);
            return (asJson ? DeviceJson.Of(comparison) : DeviceText.Of(comparison), comparison.Agrees);
        });
}
