using System.CommandLine;
using Dtr.Facade;

namespace Dtr.Cli;

internal sealed class DescribeCommand : DtrCommand
{
    private readonly Option<bool> json = Flag.Json();
    private readonly DataFlags data;

    public DescribeCommand()
        : base("describe", "Show how each column of a data file is read, and anything suspect in it.")
    {
        AddAll(json);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["dtr describe examples/three-arm.csv", "dtr describe examples/hiv.csv --json"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        DataReport report = data.Read(arguments, terminal).Describe();
        cancellation.ThrowIfCancellationRequested();
        terminal.Print(arguments.Get(json) ? report.ToJson() : report.ToText());
        terminal.Tell(report.Notes);
    }
}
