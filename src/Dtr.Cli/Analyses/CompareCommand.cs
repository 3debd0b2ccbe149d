using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class CompareCommand : AnalysisCommand
{
    private readonly Option<string[]> regimes = Flag.Repeated(
        "--regime",
        "FILE",
        "A saved regime or a file of rules, to compare in place of the embedded regimes. Give two or more."
    );
    private readonly Option<string[]> names = Flag.Repeated(
        "--name",
        "TEXT",
        "What to call each --regime, in order. Default: its file's name."
    );
    private readonly Option<double> level = IntervalFlags.Level();
    private readonly Option<bool> smallSample = IntervalFlags.SmallSample();
    private readonly DataFlags data;

    public CompareCommand()
        : base("compare", $"Compare the regimes that a trial embeds, up to {EmbeddedRegimes.Most}, or some given ones.")
    {
        AddAll(ModelPath, Settings, regimes, names, ReportPath, Json, level, smallSample, Seed);
        data = new DataFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr compare examples/smart.csv --model examples/smart.toml --report smart.html",
            "dtr compare new-trial.csv --model examples/hiv.toml --regime regime.json --regime examples/hiv-rules.toml",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = arguments.Get(regimes);
        OutputPaths.Check(
            [data.Path(arguments), arguments.Get(ModelPath), .. paths],
            (ReportPath.Name, arguments.Get(ReportPath))
        );

        Model model = ReadModel(arguments);
        var intervals = new IntervalOptions { Level = arguments.Get(level), SmallSample = arguments.Get(smallSample) };
        FitOptions options = ReadOptions(arguments, model, intervals);
        NamedRegime[] named = [.. paths.Zip(Names(arguments.Get(names), paths), Read)];
        Table patients = data.Read(arguments, terminal, named.Select(regime => regime.Saved).OfType<Regime>().FirstOrDefault());
        ComparisonReport report = terminal.WithProgress("Comparing", _ =>
            named.Length == 0
                ? Estimation.Compare(model, patients, options, cancellation)
                : Estimation.CompareNamed(model, patients, named, options, cancellation)
        );

        cancellation.ThrowIfCancellationRequested();
        Present(report, arguments, terminal);
    }

    private static string[] Names(string[] given, string[] paths) =>
        given.Length == 0 ? Array.ConvertAll(paths, path => NameOf(path, paths))
        : given.Length == paths.Length ? given
        : throw ProblemException.Usage("Give one --name for each --regime, or none.");

    /// <summary>The file's name without its extension, or its whole path where another has the same.</summary>
    private static string NameOf(string path, string[] all)
    {
        string stem = Path.GetFileNameWithoutExtension(path);
        return stem.Length > 0 && all.Count(other => Path.GetFileNameWithoutExtension(other) == stem) == 1 ? stem : path;
    }

    private static NamedRegime Read(string path, string name)
    {
        string text = InputFile.ReadText(path);
        return RegimeFile.IsRegime(text)
            ? NamedRegime.Of(name, RegimeFile.Parse(text, path))
            : NamedRegime.OfRules(name, RulesFile.Parse(text, path));
    }
}
