using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

internal sealed class PowerCommand : DtrCommand
{
    private static readonly PowerOptions Defaults = new(new BestRegimeAim());

    private readonly Argument<string> scenario = ScenariosCommand.Argument();
    private readonly Option<double> target = Flag.Parsed(
        "--target",
        "P",
        "The power wanted. Default: 0.8.",
        Defaults.Target,
        Flag.ParseNumber
    );
    private readonly Option<string[]> set = ParameterFlags.Set();

    private readonly Option<string[]> nullSettings = ParameterFlags.Repeated(
        "--null",
        "NAME=X",
        "A value under which there is no effect, to simulate the test's size too. Repeatable."
    );

    private readonly Option<int> limit = Flag.Whole(
        "--max-n",
        "N",
        "The largest n to try. Default: 20000.",
        Defaults.MostPatients,
        2,
        Limits.GeneratedPatients
    );

    private readonly Option<int> replicates = Flag.Whole(
        "--replicates",
        "R",
        "Simulated trials at each n near the answer. Default: 10000.",
        Defaults.Replicates,
        PowerPlan.FewestReplicates,
        PowerPlan.MostReplicates
    );

    private readonly Option<long> seed = Flag.Seed();
    private readonly Option<double> level = IntervalFlags.Level();
    private readonly Option<bool> smallSample = IntervalFlags.SmallSample();
    private readonly Option<bool> json = Flag.Json();
    private readonly Option<string?> report = Flag.Text("--report", "HTML", "Write a report with the plotted curve.");
    private readonly AimFlags aim;
    private readonly EngineFlags engine;

    public PowerCommand()
        : base("power", "Find by simulation the least n that gives a trial the power wanted.")
    {
        Add(scenario);
        Add(target);
        aim = new AimFlags(this);
        AddAll(set, nullSettings, limit, replicates, seed, level, smallSample, json, report);
        engine = new EngineFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "dtr power smart-nonresponders --difference A,C --versus B,C --set sd=1.2 --set dropout=0.1",
            "dtr power smart-everyone --best --margin 0.2 --target 0.9 --report power.html",
            "dtr power smart-one-arm --coefficient 2:1 --null mean_ac=0.2",
            "dtr power two-decision --regret 0.25 --method a",
        ];

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string name = arguments.GetRequiredValue(scenario);
        PowerAim wanted = aim.Read(arguments);
        OutputPaths.Check([name], (report.Name, arguments.Get(report)));
        Scenario loaded = ScenarioFile.Parse(BuiltInScenarios.Resolve(name), name);
        var options = new PowerOptions(wanted)
        {
            Target = arguments.Get(target),
            MostPatients = arguments.Get(limit),
            Replicates = arguments.Get(replicates),
            Seed = arguments.Get(seed),
            Level = arguments.Get(level),
            SmallSample = arguments.Get(smallSample),
            Settings = ParameterFlags.ReadSettings(arguments, set),
            NullSettings = ParameterFlags.ReadSettings(arguments, nullSettings),
            Learner = Learners.For(loaded.Model),
        };
        SampleSize size = terminal.WithProgress("Searching", progress =>
            Simulation.Power(loaded, options, engine.Read(arguments), progress, cancellation).SampleSize
        );
        var found = new PowerReport(size, name);
        Delivery.All(
            () => terminal.Print(found, arguments.Get(json)),
            () => terminal.Tell(found.Notes),
            Delivery.IfAsked(arguments.Get(report), found.SaveHtml)
        );
    }
}
