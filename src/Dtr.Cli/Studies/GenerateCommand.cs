using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class GenerateCommand : DtrCommand
{
    private readonly Argument<string> scenario = ScenariosCommand.Argument();
    private readonly Option<long> seed = Flag.Seed();
    private readonly Option<int> replicate = Flag.Whole(
        "--replicate",
        "I",
        "Which of the study's data sets, from 1. Default: 1.",
        1,
        1
    );
    private readonly Option<string[]> set = ParameterFlags.Set();
    private readonly Option<string?> output = Flag.Text("--out", "CSV", "Where to write. Default: standard output.");

    public GenerateCommand()
        : base("generate", "Write one replicate of a scenario as CSV, exactly as a study generates it.")
    {
        Add(scenario);
        Array.ForEach<Option>([seed, replicate, set, output], Add);
    }

    public override IReadOnlyList<string> Examples =>
        ["dtr generate hiv --out generated.csv", "dtr generate my-trial.toml --seed 7 --replicate 4812 --set n=100"];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string name = arguments.GetRequiredValue(scenario);
        string? path = arguments.Get(output);
        OutputPaths.Check([name], (output.Name, path));
        ValueList<Parameter> settings = ParameterFlags.ReadSettings(arguments, set);
        Scenario loaded = ScenarioFiles.Load(name);
        Table patients = Simulation.Generate(loaded, arguments.Get(seed), arguments.Get(replicate), settings);
        if (Replay.DrawsFolds(loaded.Model, Method.QLearning))
        {
            long nested = PlainReplicates.NestedSeed(arguments.Get(seed), (uint)arguments.Get(replicate));
            terminal.Tell([
                Note.Info(
                    FormattableString.Invariant($"For the folds that the study used, fit these data with --seed {nested}.")
                ),
            ]);
        }

        if (path is null)
        {
            terminal.Print(writer => CsvWriter.Write(patients, writer));
        }
        else
        {
            OutputFile.WriteText(path, writer => CsvWriter.Write(patients, writer));
        }
    }
}
