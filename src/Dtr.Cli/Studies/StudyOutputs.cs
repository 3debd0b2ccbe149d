using System.CommandLine;
using Dtr.Facade;

namespace Dtr.Cli;

/// <summary>The flags that say where a finished study goes.</summary>
internal sealed class StudyOutputs
{
    private readonly Option<bool> json = Flag.Json();
    private readonly Option<string?> csv = Flag.Text(
        "--csv",
        "FILE",
        "Write the summary as tidy CSV: a row for each cell, method and coefficient."
    );
    private readonly Option<string?> report = Flag.Text(
        "--report",
        "HTML",
        "Write a report with the tables, sampling distributions and curves."
    );

    /// <summary>Adds the flags to a command.</summary>
    public StudyOutputs(Command command) => Array.ForEach<Option>([json, csv, report], command.Add);

    public bool WantsJson(ParseResult arguments) => arguments.Get(json);

    public (string Flag, string? Path)[] Files(ParseResult arguments) =>
        [(csv.Name, arguments.Get(csv)), (report.Name, arguments.Get(report))];

    public void Deliver(StudyReport study, ParseResult arguments, Terminal terminal) =>
        Delivery.All(
            () => terminal.Print(study, arguments.Get(json)),
            () => terminal.Tell(study.Notes),
            Delivery.IfAsked(arguments.Get(csv), study.SaveCsv),
            Delivery.IfAsked(arguments.Get(report), study.SaveHtml)
        );
}
