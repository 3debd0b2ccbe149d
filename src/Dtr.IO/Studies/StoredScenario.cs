using System.Text.Json.Nodes;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A scenario inside a shard file. It reads back as an equal record, which is how shards are known to belong together.</summary>
internal static class StoredScenario
{
    public static JsonObject Write(Scenario scenario) =>
        new()
        {
            ["n"] = scenario.Patients,
            ["generate"] = scenario.Generate,
            ["outcome"] = scenario.Model.Outcome,
            ["survival"] = scenario.Model.Survival.HasValue ? WriteSurvival(scenario.Model.Survival.Value) : null,
            ["goal"] = scenario.Model.Goal.ToString(),
            ["missing"] = scenario.Model.Missing.ToString(),
            ["weights"] = scenario.Model.Weights.ToNode(),
            ["cluster"] = scenario.Model.Cluster.ToNode(),
            ["cluster_size"] = scenario.ClusterSize.ToNode(),
            ["parameters"] = scenario.Model.Parameters.ToArray(StoredNodes.ToNode),
            ["stages"] = scenario.Model.Stages.ToArray(WriteStage),
            ["truth"] = scenario.Truth.ToArray(stage => stage.ToArray(text => text)),
            ["optimal"] = scenario.Optimal.ToArray(text => text),
        };

    public static Scenario Read(JsonNode node)
    {
        var model = new Model(node.Text("outcome"), node.Get("stages").List(ReadStage))
        {
            Survival = new(node["survival"] is { } survival ? ReadSurvival(survival) : null),
            Goal = node.Get("goal").Named<Goal>(),
            Missing = node.Get("missing").Named<MissingData>(),
            Weights = node.MaybeText("weights"),
            Cluster = node.MaybeText("cluster"),
            Parameters = node.Get("parameters").Parameters(),
        };
        return new Scenario(model, (int)node.Get("n"), node.Text("generate"))
        {
            Truth = node.Get("truth").List(StoredNodes.Texts),
            Optimal = node["optimal"]?.Texts() ?? [],
            ClusterSize = node.MaybeText("cluster_size"),
        };
    }

    private static JsonObject WriteSurvival(Survival survival) =>
        new()
        {
            ["event"] = survival.Event,
            ["time"] = survival.Time.ToNode(),
            ["horizon"] = survival.Horizon.ToNode(),
            ["censoring"] = survival.Censoring.ToNode(),
            ["cox_to_horizon"] = survival.CoxToHorizon,
        };

    private static Survival ReadSurvival(JsonNode node) =>
        new(node.Text("event"))
        {
            Time = node.MaybeText("time"),
            Horizon = node.MaybeNumber("horizon"),
            CoxToHorizon = (bool)node.Get("cox_to_horizon"),
            Censoring = node.MaybeText("censoring"),
        };

    private static JsonObject WriteStage(Stage stage) =>
        new()
        {
            ["treatment"] = stage.Treatment,
            ["options"] = stage.Options.ToArray(option => option),
            ["main"] = stage.Main,
            ["contrast"] = stage.Contrast,
            ["propensity"] = stage.Propensity.HasValue ? WritePropensity(stage.Propensity.Value) : null,
            ["eligible"] = stage.Eligible.ToNode(),
            ["feasible"] = WriteByOption(stage.Feasible),
            ["variance"] = stage.Variance.ToNode(),
            ["dropout"] = stage.Dropout.ToNode(),
            ["q"] = stage.QFunction.ToNode(),
            ["start"] = stage.Start.ToArray(StoredNodes.ToNode),
            ["link"] = stage.Link.ToString(),
            ["flexible"] = stage.Flexible.ToString(),
            ["shared"] = stage.Shared.ToArray(shared => new JsonArray(shared.Name, shared.Term)),
            ["select"] = stage.Select.ToString(),
            ["penalty"] = stage.Penalty.ToNode(),
            ["dose"] = stage.Dose.HasValue ? new JsonArray(stage.Dose.Value.Least, stage.Dose.Value.Greatest) : null,
            ["curvature"] = stage.Curvature.ToNode(),
            ["time"] = stage.Time.ToNode(),
            ["censoring"] = stage.Censoring.ToNode(),
        };

    private static Stage ReadStage(JsonNode node) =>
        new(node.Text("treatment"))
        {
            Options = node.Get("options").Texts(),
            Main = node.Text("main"),
            Contrast = node.Text("contrast"),
            Propensity = new(node["propensity"] is { } propensity ? ReadPropensity(propensity) : null),
            Eligible = node.MaybeText("eligible"),
            Feasible = ReadByOption(node.Get("feasible")),
            Variance = node.MaybeText("variance"),
            Dropout = node.MaybeText("dropout"),
            QFunction = node.MaybeText("q"),
            Start = node.Get("start").Parameters(),
            Link = node.Get("link").Named<Link>(),
            Flexible = node.Get("flexible").Named<FlexibleParts>(),
            Shared = [.. node.Get("shared").List(StoredNodes.Texts).Select(pair => new SharedTerm(pair[0], pair[1]))],
            Select = node["select"]?.Named<Selector>() ?? Selector.None,
            Penalty = node.MaybeNumber("penalty"),
            Dose = new(node["dose"]?.Texts() is { } ends ? new DoseRange(ends[0], ends[1]) : null),
            Curvature = node.MaybeText("curvature"),
            Time = node.MaybeText("time"),
            Censoring = node.MaybeText("censoring"),
        };

    private static JsonObject WritePropensity(Propensity propensity) =>
        propensity switch
        {
            EstimatedPropensity estimated => new() { ["formula"] = estimated.Formula },
            KnownPropensity known => new() { ["chance"] = known.Chance },
            _ => new() { ["chances"] = WriteByOption(((KnownPropensities)propensity).Chances) },
        };

    private static Propensity ReadPropensity(JsonNode node) =>
        node["formula"] is not null ? new EstimatedPropensity(node.Text("formula"))
        : node["chance"] is not null ? new KnownPropensity(node.Text("chance"))
        : new KnownPropensities(ReadByOption(node.Get("chances")));

    private static JsonArray WriteByOption(ValueList<OptionExpression> list) =>
        list.ToArray(each => new JsonArray(each.Option, each.Expression));

    private static ValueList<OptionExpression> ReadByOption(JsonNode node) =>
        [.. node.List(StoredNodes.Texts).Select(pair => new OptionExpression(pair[0], pair[1]))];
}
