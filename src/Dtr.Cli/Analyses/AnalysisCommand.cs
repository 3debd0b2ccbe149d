using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli;

/// <summary>What <c>fit</c>, <c>evaluate</c> and <c>compare</c> have in common: a model goes in, and a report comes out.</summary>
internal abstract class AnalysisCommand(string name, string description) : DtrCommand(name, description)
{
    private const int DeepestTree = 6;

    protected Option<string?> ModelPath { get; } =
        Flag.Text("--model", "FILE", "The model file; 'dtr init DATA' writes a first one.").Required();

    protected Option<string[]> Settings { get; } =
        ParameterFlags.Repeated("--set", "NAME=X", "Give one of the model's parameters another value. Repeatable.");

    protected Option<int> Folds { get; } =
        Flag.Whole("--folds", "K", "Folds for cross-fitting. Default: 5.", new FitOptions().Folds, 2);

    protected Option<long> Seed { get; } = Flag.Seed();

    protected Option<int> TreeDepth { get; } =
        Flag.Whole("--tree", "DEPTH", "Summarise each rule as a decision tree this deep.", 0, 1, DeepestTree);

    protected Option<string?> ReportPath { get; } =
        Flag.Text("--report", "HTML", "Write a report with plots, as one offline file.");

    protected Option<bool> Json { get; } = Flag.Json();

    protected Model ReadModel(ParseResult arguments) =>
        ParameterFlags
            .ReadSettings(arguments, Settings)
            .Aggregate(ModelFiles.Load(arguments.Get(ModelPath)!), (model, setting) => model.With(setting));

    protected FitOptions ReadOptions(ParseResult arguments, Model model, IntervalOptions intervals) =>
        new()
        {
            Intervals = intervals,
            Folds = arguments.Get(Folds),
            Seed = arguments.Get(Seed),
            TreeDepth = arguments.Get(TreeDepth),
            Learner = Learners.For(model),
        };

    /// <summary>Prints the result, then writes the command's own <paramref name="files"/> and the report: each even if another fails.</summary>
    protected void Present(Report report, ParseResult arguments, Terminal terminal, params Action[] files) =>
        Delivery.All([
            () => terminal.Print(report, arguments.Get(Json)),
            () => terminal.Tell(report.Notes),
            .. files,
            Delivery.IfAsked(arguments.Get(ReportPath), path =>
            {
                report.SaveHtml(path);
                terminal.Tell($"Wrote the report to {path}");
            }),
        ]);
}
