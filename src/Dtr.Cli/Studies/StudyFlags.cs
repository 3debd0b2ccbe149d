using System.CommandLine;
using System.CommandLine.Parsing;
using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Cli;

/// <summary>The flags that say what a study runs and on which back end: all that each of its shards must be told.</summary>
internal sealed class StudyFlags
{
    private static readonly StudyOptions Defaults = new();

    private readonly Option<Method[]> methods = Flag.Methods(
        "--methods",
        "The estimators; MSE ratios are to the first. Default: q,a, or q without propensities.",
        [.. Defaults.Methods]
    );

    private readonly Option<int> replicates = Flag.Whole(
        "--replicates",
        "R",
        "Data sets in each cell. Default: 10000.",
        Defaults.Replicates,
        1
    );

    private readonly Option<long> seed = Flag.Seed();
    private readonly Option<string[]> set = ParameterFlags.Set();
    private readonly Option<string[]> sweep = ParameterFlags.Sweep();
    private readonly Option<bool> paired = Flag.Switch("--paired", "Move all the sweeps together, in place of their grid.");

    private readonly Option<int> valuePatients = Flag.Whole(
        "--value-patients",
        "M",
        "Fresh patients who value each replicate's regimes; 0 for none. Default: 200.",
        Defaults.ValuePatients,
        0,
        Limits.GeneratedPatients
    );

    private readonly SearchFlags search;
    private readonly IntervalFlags intervals;
    private readonly EngineFlags engine;
    private readonly Option[] all;

    /// <summary>Adds the flags to a command.</summary>
    public StudyFlags(Command command)
    {
        int others = command.Options.Count;
        methods.Aliases.Add("--method");
        Array.ForEach<Option>([methods, replicates, seed, set, sweep, paired, valuePatients], command.Add);
        search = new SearchFlags(command);
        intervals = new IntervalFlags(command);
        engine = new EngineFlags(command);
        all = [.. command.Options.Skip(others)];
    }

    public StudyOptions Read(ParseResult arguments, Scenario scenario)
    {
        IntervalOptions asked = intervals.Read(arguments);
        ValueList<Sweep> sweeps = ParameterFlags.ReadSweeps(arguments, sweep);
        if (arguments.Get(paired))
        {
            sweeps =
                sweeps.Count > 1
                    ? [Sweep.Paired(sweeps)]
                    : throw ProblemException.Usage("--paired needs two or more --sweep flags.");
        }

        bool hasPropensities = scenario.Model.Stages.All(stage => stage.Propensity.HasValue);
        return new StudyOptions
        {
            Methods = arguments.Has(methods) || hasPropensities ? [.. arguments.Get(methods)] : [Method.QLearning],
            Replicates = arguments.Get(replicates),
            Seed = arguments.Get(seed),
            ValuePatients = arguments.Get(valuePatients),
            Settings = ParameterFlags.ReadSettings(arguments, set),
            Sweeps = sweeps,
            Intervals = intervals.AreGiven(arguments) ? Maybe.Some(asked) : default,
            PolicyTree = search.Read(arguments, arguments.Get(methods)),
            Learner = Learners.For(scenario.Model),
        };
    }

    public EngineOptions ReadEngine(ParseResult arguments) => engine.Read(arguments);

    /// <summary>The flags as they were typed, one word each, for another process to read.</summary>
    public IEnumerable<string> Words(ParseResult arguments) =>
        all.Where(arguments.Has)
            .SelectMany(flag =>
                arguments.GetResult(flag) is OptionResult { Tokens.Count: > 0 } given
                    ? given.Tokens.Select(token => $"{flag.Name}={token.Value}")
                    : [flag.Name]
            );
}
