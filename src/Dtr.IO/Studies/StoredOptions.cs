using System.Text.Json.Nodes;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A study's options inside a shard file. The learner is code, and is not among them.</summary>
internal static class StoredOptions
{
    public static JsonObject Write(StudyOptions options) =>
        new()
        {
            ["methods"] = options.Methods.ToArray(method => method.ToString()),
            ["replicates"] = options.Replicates,
            ["seed"] = options.Seed,
            ["value_patients"] = options.ValuePatients,
            ["settings"] = options.Settings.ToArray(StoredNodes.ToNode),
            ["sweeps"] = options.Sweeps.ToArray(axis => axis.Parameters.ToArray(WriteSwept)),
            ["intervals"] = options.Intervals.HasValue ? WriteIntervals(options.Intervals.Value) : null,
            ["policy_tree"] = WriteTrees(options.PolicyTree),
        };

    public static StudyOptions Read(JsonNode node) =>
        new()
        {
            Methods = node.Get("methods").List(StoredNodes.Named<Method>),
            Replicates = (int)node.Get("replicates"),
            Seed = (long)node.Get("seed"),
            ValuePatients = (int)node.Get("value_patients"),
            Settings = node.Get("settings").Parameters(),
            Sweeps = node.Get("sweeps").List(axis => Sweep.Paired(axis.List(ReadSwept))),
            Intervals = new(node["intervals"] is { } intervals ? ReadIntervals(intervals) : null),
            PolicyTree = node["policy_tree"] is { } trees ? ReadTrees(trees) : new(),
        };

    public static JsonObject WriteTrees(PolicyTreeOptions trees) =>
        new()
        {
            ["depth"] = trees.Depth,
            ["min_leaf"] = trees.MinLeaf,
            ["split_points"] = trees.SplitPoints.HasValue ? trees.SplitPoints.Value : null,
            ["lookahead"] = trees.Lookahead.HasValue ? trees.Lookahead.Value : null,
        };

    private static PolicyTreeOptions ReadTrees(JsonNode node) =>
        new()
        {
            Depth = (int)node.Get("depth"),
            MinLeaf = (int)node.Get("min_leaf"),
            SplitPoints = node.MaybeNumber("split_points").Select(points => (int)points),
            Lookahead = node.MaybeNumber("lookahead").Select(depth => (int)depth),
        };

    private static JsonObject WriteSwept(SweptParameter swept) =>
        new() { ["name"] = swept.Name, ["values"] = swept.Values.ToArray(value => value) };

    private static Sweep ReadSwept(JsonNode node) =>
        Sweep.Over(node.Text("name"), node.Get("values").List(value => (double)value));

    private static JsonObject WriteIntervals(IntervalOptions intervals) =>
        new()
        {
            ["kind"] = intervals.Kind.ToString(),
            ["level"] = intervals.Level,
            ["small_sample"] = intervals.SmallSample,
            ["resamples"] = intervals.Resamples,
            ["alpha"] = intervals.Alpha.ToNode(),
        };

    private static IntervalOptions ReadIntervals(JsonNode node) =>
        new()
        {
            Kind = node.Get("kind").Named<IntervalKind>(),
            Level = (double)node.Get("level"),
            SmallSample = (bool)node.Get("small_sample"),
            Resamples = (int)node.Get("resamples"),
            Alpha = node.MaybeNumber("alpha"),
        };
}
