using System.Text.Json.Nodes;

namespace Dtr.IO.Tests;

public class ShardFileTests
{
    private static readonly Stage Elaborate = new("A")
    {
        Main = "~ `a \"b\"`",
        Contrast = "~ é",
        Propensity = new KnownPropensities([new("low", "0.2")]),
        Options = ["none", "low"],
        Eligible = "x > 0",
        Feasible = [new("low", "x < 9")],
        Variance = "x^2",
        Dropout = "~ x",
        QFunction = "b*x",
        Start = [new("b", 0.1)],
        Link = Link.Logit,
        Flexible = FlexibleParts.Main | FlexibleParts.Propensity,
        Shared = [new("effect", "x")],
        Select = Selector.Lasso,
        Penalty = 0.25,
        Dose = new DoseRange("0", "x / 2"),
        Curvature = "~ x",
        Time = "t1",
        Censoring = "~ x",
    };

    [Fact]
    public void Every_part_of_a_scenario_reads_back()
    {
        Stage[] stages =
        [
            Elaborate,
            new("B") { Propensity = new KnownPropensity("0.5") },
            new("C") { Propensity = new EstimatedPropensity("~ 1") },
            new("D"),
        ];
        var model = new Model("Y", [.. stages])
        {
            Survival = Survival.RestrictedMean("died", "years", 2.5) with { Censoring = "~ x" },
            Goal = Goal.Minimize,
            Missing = MissingData.Ipw,
            Parameters = [new("p", 1.0 / 3)],
        };
        var scenario = new Scenario(model, 17, "x ~ normal(0, 1)\r\n")
        {
            Optimal = ["", "x > 0"],
            Truth =
            [
                ["1", "p"],
                [],
            ],
        };

        Assert.Equal(scenario, StoredScenario.Read(JsonNode.Parse(StoredScenario.Write(scenario).ToJsonString())!));

        // A property added to a stage must be stored too, or shards of different scenarios would merge.
        Assert.All(typeof(Stage).GetProperties(), property =>
            Assert.NotEqual(property.GetValue(new Stage("other")), property.GetValue(Elaborate))
        );
    }

    [Fact]
    public void Every_option_reads_back()
    {
        var options = new StudyOptions
        {
            Methods = [Method.Regret, Method.Dwols],
            Replicates = int.MaxValue,
            Seed = long.MinValue + 1,
            ValuePatients = 3,
            PolicyTree = new()
            {
                Depth = 3,
                MinLeaf = 9,
                SplitPoints = 20,
                Lookahead = 2,
            },
            Settings = [new("n", 50)],
            Sweeps = [Sweep.Paired([Sweep.Evenly("a", -1, 1, 7), Sweep.Evenly("b", 0, 1, 7)]), Sweep.Over("c", [1e-300])],
            Intervals = new IntervalOptions
            {
                Kind = IntervalKind.MOutOfN,
                Level = 0.9,
                SmallSample = true,
                Resamples = 7,
                Alpha = default,
            },
        };

        Assert.Equal(options, StoredOptions.Read(JsonNode.Parse(StoredOptions.Write(options).ToJsonString())!));
    }
}
