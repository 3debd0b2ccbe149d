using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Tests;

public class RegimeFileTests
{
    public static TheoryData<string> Kinds => [.. Examples.Kinds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_saved_regime_is_the_same_to_the_last_bit(string kind)
    {
        var fitted = Examples.Fit(kind).Regime;

        string text = RegimeFile.ToJson(fitted);
        var loaded = RegimeFile.Parse(text);

        Assert.Equal(fitted.Definition, loaded.Definition);
        Assert.Equal(text, RegimeFile.ToJson(loaded));
        Assert.Equal(fitted.Rules[0].Words, JsonNode.Parse(text)["stages"][0]["rule"].AsArray().Select(line => (string)line));
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 99", "Update Dtr")]
    [InlineData("\"format\": 1", "\"format\": 2", "'sha256' is missing")]
    [InlineData("\"dtr-regime\"", "\"other\"", "not a saved regime")]
    [InlineData("\"eligible\"", "\"eligable\"", "'stages[0].eligible' is missing")]
    [InlineData("\"minimize\"", "\"least\"", "'goal' must be one of")]
    [InlineData("\"level\": 0.95", "\"level\": \"0.95\"", "'level' must be a number")]
    [InlineData("\"level\": 0.95", "\"level\": 1e999", "finite")]
    [InlineData("\"level\": 0.95", "\"level\": 0.95, \"level\": 0.5", "damaged")]
    [InlineData("\"coefficients\": [", "\"coefficients\": [1,", "damaged")]
    [InlineData("\"final\"", "\"\\uD800\"", "Unicode")]
    public void A_damaged_or_newer_file_is_refused(string old, string damage, string phrase)
    {
        string text = Permanent("linear").Replace(old, damage);

        Assert.Equal(ProblemKind.Model, Refuses(() => RegimeFile.Parse(text, "r.json"), "r.json", phrase).Kind);
    }

    [Fact]
    public void A_file_cut_short_or_nested_deeply_is_refused()
    {
        Refuses(() => RegimeFile.Parse(Permanent("linear")[..500]), "cut short", "at line");
        Refuses(() => RegimeFile.Parse("{\"a\":" + new string('[', 100_000)), "nested too deeply");
        Refuses(() => RegimeFile.Parse(ResultJson.Of(Examples.Fit("linear"), "data.csv")), "dtr fit --save");
    }

    [Fact]
    public void A_tree_that_can_be_saved_can_be_loaded_and_a_deeper_one_is_refused()
    {
        static RegressionTree Chain(int depth) =>
            depth == 0 ? new RegressionLeaf(1) : new RegressionSplit(0, depth, Chain(depth - 1), new RegressionLeaf(0));

        var deepest = WithFunction(new TreeEnsemble(0, [Chain(FileLimits.TreeDepth)]));

        Assert.Equal(deepest, RegimeFile.Parse(RegimeFile.ToJson(deepest)));
        Refuses(() => RegimeFile.ToJson(WithFunction(new TreeEnsemble(0, [Chain(FileLimits.TreeDepth + 1)]))), "deeper than 200");
        Refuses(() => RegimeFile.ToJson(WithFunction(new Zero())), "Zero", "TreeEnsemble");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Any_changed_value_gives_a_problem_or_a_regime_that_works(string kind)
    {
        var patients = Examples.Data(Examples.Kinds[kind].Data).Take([0, 1, 2]);
        string[] replacements = ["null", "0", "-1", "7", "1e308", "\"\"", "\"S1\"", "\"text\"", "[]", "[1]", "{}", "true"];
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            var root = JsonNode.Parse(Permanent(kind));
            bool isSealed = root.AsObject().Remove("sha256");
            List<JsonNode> nodes = [.. Descendants(root)];
            nodes[random.Next(nodes.Count)].ReplaceWith(JsonNode.Parse(replacements[random.Next(replacements.Length)]));
            if (isSealed)
            {
                root["sha256"] = RegimeChecksum.Of(JsonSerializer.SerializeToElement(root));
            }

            if (Results.Catch(() => RegimeFile.Parse(root.ToJsonString())) is Success<Regime> { Value: var regime })
            {
                Assert.Equal(3, Regimes.RecommendAllAt(1, regime, patients).Unwrap().Count);
                Assert.NotEmpty(regime.Rules[0].Words);
            }
            else
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 199);
    }

    [Fact]
    public void A_regime_is_told_from_rules_by_its_content()
    {
        Assert.True(RegimeFile.IsRegime("\uFEFF \n" + Permanent("linear")));
        Assert.False(RegimeFile.IsRegime("# {\n[rules]\nA1 = '1'"));
    }

    internal static string Permanent(string kind) =>
        File.ReadAllText(Repository.File($"tests/Dtr.IO.Tests/Regimes/format-{(kind == "spellings" ? 2 : 1)}/{kind}.json"));

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [])
            .OfType<JsonNode>()
            .SelectMany(child => Descendants(child).Prepend(child));

    private static Regime WithFunction(IRegressionFunction function)
    {
        var definition = RegimeFile.ParseDefinition(Permanent("trees"));
        var contrast = (FlexibleContrast)definition.Rules[0].Contrast with { Functions = [function, function] };
        return Regime.Create(definition with { Rules = [definition.Rules[0] with { Contrast = contrast }] });
    }

    private sealed class Zero : IRegressionFunction
    {
        public double Predict(IReadOnlyList<double> features) => 0;
    }
}
