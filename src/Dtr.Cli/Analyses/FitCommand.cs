using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Cli;

internal sealed class FitCommand : AnalysisCommand
{
    private readonly Option<Method[]> methods = Flag.Methods(
        "--method",
        "One method, or several side by side. Default: q.",
        Method.QLearning
    );
    private readonly Option<bool> crossFit = Flag.Switch(
        "--cross-fit",
        "Insist on values in which no patient judges a regime they helped to fit. Several methods are then ranked."
    );
    private readonly Option<string?> save = Flag.Text(
        "--save",
        "REGIME",
        "Save the regime as JSON, for 'recommend' and 'evaluate'."
    );
    private readonly IntervalFlags intervals;
    private readonly SearchFlags search;
    private readonly EngineFlags engine;
    private readonly DataFlags data;

    public FitCommand()
        : base("fit", "Estimate the best regime from patients' data.")
    {
        methods.Aliases.Add("--methods");
        AddAll(ModelPath, Settings, methods, save, ReportPath, Json);
        intervals = new IntervalFlags(this);
        AddAll(crossFit, Folds, Seed, TreeDepth);
        search = new SearchFlags(this);
        engine = new EngineFlags(this);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr fit examples/hiv.csv --model examples/hiv.toml --method a --save regime.json",
            "dtr fit examples/depression.csv --model examples/depression.toml --method q,a --report fit.html",
            "dtr fit examples/depression.csv --model examples/depression.toml --ci m-out-of-n --cross-fit --json",
            "dtr fit examples/hiv.csv --model examples/hiv.toml --method policy-tree --depth 1",
            "dtr fit examples/hiv.csv --model examples/hiv.toml --method q,a,dwols,policy-tree,owl --cross-fit",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        Method[] chosen = arguments.Get(methods);
        string? regimePath = arguments.Get(save);
        if (regimePath is not null && chosen.Length > 1)
        {
            throw ProblemException.Usage("--save writes one regime, so give --method one method.");
        }

        IntervalOptions intervalOptions = intervals.Read(arguments);
        PolicyTreeOptions treeOptions = search.Read(arguments, chosen);
        EngineOptions engineOptions = engine.Read(arguments);
        string modelPath = arguments.Get(ModelPath)!;
        OutputPaths.Check(
            [data.Path(arguments), modelPath],
            (save.Name, regimePath),
            (ReportPath.Name, arguments.Get(ReportPath))
        );

        Model model = ReadModel(arguments);
        Table patients = data.Read(arguments, terminal);
        FitOptions options = ReadOptions(arguments, model, intervalOptions) with
        {
            Method = chosen[0],
            CrossFit = arguments.Get(crossFit),
            PolicyTree = treeOptions,
        };
        terminal.Tell(
            chosen.SelectMany(method => Estimation.Forecast(model, patients, options.For(method, chosen), engineOptions))
        );
        Report report = terminal.WithProgress<Report>("Fitting", progress =>
            chosen.Length == 1
                ? Estimation.Fit(model, patients, options, engineOptions, progress, cancellation)
                : Estimation.FitSideBySide(model, patients, chosen, options, engineOptions, progress, cancellation)
        );

        cancellation.ThrowIfCancellationRequested();
        Present(report, arguments, terminal, Delivery.IfAsked(regimePath, path =>
            {
                ((FitReport)report).Regime.Save(path);
                terminal.Tell($"Saved the regime to {path}");
            }));
    }
}
