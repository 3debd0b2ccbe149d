using Dtr.IO;

namespace Dtr.Reports.Tests;

/// <summary>Small real studies of every shape.</summary>
internal static class Studies
{
    private static readonly StudyOptions Small = new() { Replicates = 64, ValuePatients = 20 };

    private static readonly Dictionary<string, Lazy<Study>> All = new()
    {
        ["cell"] = new(() => Run("hiv", Small with { Settings = [new("n", 300)], Intervals = new IntervalOptions() })),
        ["sweep"] = new(() => Run("two-decision", Small with { Sweeps = [Sweep.Over("phi25", [0.5, -0.5, 0])] })),
        ["grid"] = new(() =>
            Run(
                "one-decision",
                Small with
                {
                    Sweeps = [Sweep.Over("n", [50, 100, 200]), Sweep.Over("beta12", [0, 1])],
                    Intervals = new IntervalOptions(),
                }
            )
        ),
        ["paired"] = new(() =>
            Run(
                "one-decision",
                Small with
                {
                    Sweeps = [Sweep.Paired([Sweep.Over("phi12", [0, 1]), Sweep.Over("beta12", [0, 2])])],
                }
            )
        ),
        ["failures"] = new(() => Run("one-decision", Small with { Sweeps = [Sweep.Over("n", [3, 12])] })),
        ["all failed"] = new(() => Run("one-decision", Small with { Settings = [new("n", 2)] })),
        ["one replicate"] = new(() => Run("one-decision", Small with { Replicates = 1 })),
        ["no truth"] = new(() =>
            Run(Read("one-decision") with { Truth = [] }, Small with { Methods = [Method.Dwols], ValuePatients = 0 })
        ),
        ["hostile"] = new(Hostile),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public static Study Named(string name) => All[name].Value;

    public static Reproduction Reproduction() =>
        new(
            [new PaperFigure(4, "A wrong propensity", "What was varied.", "phi25", Named("sweep"), [new(0.5, 0.25, 3.1, 3.2)])],
            Named("cell"),
            [
                new("Table 1", "Mean of the intercept", "154.8", new(154.8712, 0.2312), Agrees: true),
                new("Section 6.3", "SD of the value", "0.3", new(0.16123, 0.0021), Agrees: false),
            ],
            ["How agreement is judged."],
            1.5
        );

    private static Scenario Read(string name) => ScenarioFile.Read(Repository.File($"scenarios/{name}.toml"));

    private static Study Run(string name, StudyOptions options) => Run(Read(name), options);

    private static Study Run(Scenario scenario, StudyOptions options) => MonteCarlo.Run(options, scenario).Unwrap();

    private static Study Hostile()
    {
        (string x, string effect) = ($"`x{Cases.Hostile}`", "e" + Cases.Hostile);
        var stage = new Stage("t") { Contrast = $"~ {x}", Propensity = new KnownPropensity("0.5") };
        var model = new Model("y", [stage]) { Parameters = [new(effect, 0)] };
        var scenario = new Scenario(model, 50, $"{x} ~ normal(0, 1)\nt ~ bernoulli(0.5)\ny ~ normal(t*`{effect}`, 1)");
        return Run(scenario, Small with { Sweeps = [Sweep.Over(effect, [0, 1])] }) with { Notes = [Note.Warning(Cases.Hostile)] };
    }
}
