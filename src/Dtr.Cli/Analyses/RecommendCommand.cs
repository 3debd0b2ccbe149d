using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli;

internal sealed class RecommendCommand : DtrCommand
{
    private readonly Argument<string> regime = new("REGIME") { Description = "A regime saved by 'dtr fit --save'." };
    private readonly Option<int> stage = Flag.Whole(
        "--stage",
        "K",
        "The decision to make, from 1. Default: each patient's next.",
        0,
        1
    );
    private readonly Option<string?> id = Flag.Text("--id", "COLUMN", "A column to carry into the output exactly as typed.");
    private readonly Option<string?> output = Flag.Text("--out", "CSV", "Write the CSV to this file and not to standard output.");
    private readonly Option<bool> table = Flag.Switch("--table", "Print a table to read, and not CSV.");
    private readonly Option<bool> json = Flag.Json();
    private readonly DataFlags data;

    public RecommendCommand()
        : base("recommend", "Give each patient's next treatment under a saved regime.")
    {
        Add(regime);
        AddAll(stage, id, output, table, json);
        data = new DataFlags(this, "PATIENTS");
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr recommend regime.json examples/hiv-new.csv --id id --table",
            "dtr recommend regime.json examples/hiv.csv --stage 2 --out stage2.csv",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments.Get(table) && arguments.Get(json))
        {
            throw ProblemException.Usage("--table and --json both print the result. Give one.");
        }

        string regimePath = arguments.GetRequiredValue(regime);
        string? outputPath = arguments.Get(output);
        OutputPaths.Check([regimePath, data.Path(arguments)], (output.Name, outputPath));

        Regime saved = RegimeFiles.Load(regimePath);
        string? idColumn = arguments.Get(id) ?? data.LongId(arguments);
        Table patients = data.Read(arguments, terminal, saved, idColumn);
        RecommendationList recommendations = saved.RecommendAll(
            patients,
            arguments.Has(stage) ? arguments.Get(stage) : null,
            idColumn
        );

        cancellation.ThrowIfCancellationRequested();
        Delivery.All(Delivery.IfAsked(outputPath, Save), Print, () => terminal.Tell(recommendations.Notes));

        void Save(string path)
        {
            recommendations.SaveCsv(path);
            terminal.Tell($"Wrote {Numerals.Count(recommendations.Count, "row")} to {path}");
        }

        void Print()
        {
            if (arguments.Get(json) || arguments.Get(table))
            {
                terminal.Print(arguments.Get(json) ? recommendations.ToJson() : recommendations.ToText());
            }
            else if (outputPath is null)
            {
                terminal.Print(recommendations.WriteCsv);
            }
        }
    }
}
