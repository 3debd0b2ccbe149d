using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Cli;

internal sealed class DevicesCommand : DtrCommand
{
    private readonly Option<bool> compare = Flag.Switch(
        "--compare",
        "Run the same work on a device and on the CPU, and compare results and speed."
    );

    private readonly Option<int> replicates = Flag.Whole(
        "--replicates",
        "R",
        "The size of each comparison. Default: enough to fill the device.",
        0,
        1,
        DeviceComparison.MostLanes
    );

    private readonly Option<bool> json = Flag.Json();
    private readonly EngineFlags engine;

    public DevicesCommand()
        : base("devices", "List the CPU and the CUDA and OpenCL devices, or compare one with the CPU.")
    {
        Add(compare);
        Add(replicates);
        engine = new EngineFlags(this);
        Add(json);
    }

    public override IReadOnlyList<string> Examples =>
        ["dtr devices", "dtr devices --compare", "dtr devices --compare --backend opencl --device 1"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments.Get(compare))
        {
            Compare(arguments, terminal, cancellation);
        }
        else if (Options.FirstOrDefault(option => option != json && arguments.Has(option)) is { } idle)
        {
            throw ProblemException.Usage($"{idle.Name} has a meaning here only with --compare.");
        }
        else
        {
            terminal.Print(Devices.List(arguments.Get(json)));
        }
    }

    private void Compare(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        Maybe<int> size = arguments.Has(replicates) ? Maybe.Some(arguments.Get(replicates)) : default;
        (string report, bool agrees) = terminal.WithProgress("Comparing", progress =>
            Devices.Compare(engine.Read(arguments), size, arguments.Get(json), progress, cancellation)
        );
        Delivery.All(() => terminal.Print(report));
        if (!agrees)
        {
            throw ProblemException.Environment(
                "The device does not give the CPU's results. Use --backend cpu, and please report this output."
            );
        }
    }
}
