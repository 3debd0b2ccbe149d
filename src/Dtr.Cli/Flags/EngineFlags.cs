using System.CommandLine;
using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Cli;

/// <summary>The flags that say where batched work runs.</summary>
internal sealed class EngineFlags
{
    private readonly Option<Backend> backend = Flag.Choice(
        "--backend",
        "Where the engine runs. Default: auto, a GPU when the job repays it.",
        Backend.Auto,
        ("auto", Backend.Auto),
        ("cpu", Backend.Cpu),
        ("cuda", Backend.Cuda),
        ("opencl", Backend.OpenCL)
    );

    private readonly Option<int> device = Flag.Whole(
        "--device",
        "N",
        "One of the back end's devices, as 'dtr devices' numbers them.",
        0,
        0
    );

    private readonly Option<int> threads = Flag.Whole(
        "--threads",
        "T",
        "The most CPU threads to use. Default: one for each core.",
        0,
        1
    );

    /// <summary>Adds the flags to a command.</summary>
    public EngineFlags(Command command)
    {
        command.Add(backend);
        command.Add(device);
        command.Add(threads);
    }

    public EngineOptions Read(ParseResult arguments) =>
        new()
        {
            Backend = arguments.Get(backend),
            Device = arguments.Has(device) ? Maybe.Some(arguments.Get(device)) : default,
            Threads = arguments.Has(threads) ? Maybe.Some(arguments.Get(threads)) : default,
        };
}
