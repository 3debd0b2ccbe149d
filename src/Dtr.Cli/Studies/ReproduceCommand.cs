using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Cli;

internal sealed class ReproduceCommand : DtrCommand
{
    private const string ReportName = "report.html";
    private const string JsonName = "results.json";
    private const string TableName = "table-1.csv";

    private readonly Option<string?> output = Flag.Text(
        "--out",
        "DIR",
        "The folder for the report, and for a CSV file of each figure."
    );

    private readonly Option<int> replicates = Flag.Whole(
        "--replicates",
        "R",
        "Data sets in each cell. Default: 10000, as in the paper.",
        PublishedNumbers.Replicates,
        100
    );

    private readonly Option<long> seed = Flag.Seed();
    private readonly Option<bool> json = Flag.Json();
    private readonly EngineFlags engine;

    public ReproduceCommand()
        : base("reproduce", "Run the simulation studies of Schulte et al. (2014), and set each published number beside ours.")
    {
        Array.ForEach<Option>([output, replicates, seed, json], Add);
        engine = new EngineFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["dtr reproduce --out paper"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string folder = arguments.Get(output)
            ?? throw ProblemException.Usage("--out is missing. It names the folder to write to.");
        StudyRunner.CreateFolder(folder);
        string[] names = [ReportName, JsonName, TableName, .. Enumerable.Range(1, PaperStudies.FigureCount).Select(FigureName)];
        Array.ForEach(names, name => OutputFile.Check(Path.Combine(folder, name)));

        var options = new StudyOptions { Replicates = arguments.Get(replicates), Seed = arguments.Get(seed) };
        Reproduction paper = terminal.WithProgress("Reproducing", progress =>
            new PaperStudies(options, engine.Read(arguments), progress, cancellation).Run()
        );
        Delivery.All([
            .. Files(paper, folder),
            () => terminal.Print(arguments.Get(json) ? StudyJson.Of(paper) : TextReport.Of(paper)),
            () =>
            {
                OutputFile.WriteText(Path.Combine(folder, ReportName), HtmlReport.Of(paper));
                terminal.Tell($"Wrote '{Path.Combine(folder, ReportName)}'.");
            },
        ]);
    }

    private static string FigureName(int number) => FormattableString.Invariant($"figure-{number}.csv");

    private static IEnumerable<Action> Files(Reproduction paper, string folder)
    {
        yield return () => OutputFile.WriteText(Path.Combine(folder, JsonName), StudyJson.Of(paper));
        yield return () => new StudyReport(paper.Table).SaveCsv(Path.Combine(folder, TableName));
        foreach (PaperFigure figure in paper.Figures)
        {
            yield return () => new StudyReport(figure.Study).SaveCsv(Path.Combine(folder, FigureName(figure.Number)));
        }
    }
}
