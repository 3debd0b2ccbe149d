using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class EvaluateCommand : AnalysisCommand
{
    private readonly Option<string?> regime = Flag.Text(
            "--regime",
            "FILE",
            "A saved regime, or a file of rules written as expressions."
        )
        .Required();
    private readonly Option<double> level = IntervalFlags.Level();
    private readonly Option<bool> smallSample = IntervalFlags.SmallSample();
    private readonly DataFlags data;

    public EvaluateCommand()
        : base("evaluate", "Estimate the value of a given regime, against fixed treatments and the care observed.")
    {
        AddAll(ModelPath, Settings, regime, ReportPath, Json, level, smallSample, Folds, Seed, TreeDepth);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr evaluate examples/hiv.csv --model examples/hiv.toml --regime examples/hiv-rules.toml",
            "dtr evaluate new-trial.csv --model examples/hiv.toml --regime regime.json --json",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string modelPath = arguments.Get(ModelPath)!;
        string regimePath = arguments.Get(regime)!;
        OutputPaths.Check([data.Path(arguments), modelPath, regimePath], (ReportPath.Name, arguments.Get(ReportPath)));

        Model model = ReadModel(arguments);
        var intervals = new IntervalOptions { Level = arguments.Get(level), SmallSample = arguments.Get(smallSample) };
        FitOptions options = ReadOptions(arguments, model, intervals);

        // The file is read once, since it may be a pipe, and before the data, which may be large.
        string text = InputFile.ReadText(regimePath);
        Regime? saved = RegimeFile.IsRegime(text) ? RegimeFile.Parse(text, regimePath) : null;
        ValueList<WrittenRule> rules = saved is null ? RulesFile.Parse(text, regimePath) : [];
        Table patients = data.Read(arguments, terminal, saved);
        EvaluationReport report = terminal.WithProgress("Evaluating", _ =>
            saved is null
                ? Estimation.EvaluateRules(model, patients, rules, options, cancellation)
                : Estimation.Evaluate(model, patients, saved, options, cancellation)
        );

        cancellation.ThrowIfCancellationRequested();
        Present(report, arguments, terminal);
    }
}
