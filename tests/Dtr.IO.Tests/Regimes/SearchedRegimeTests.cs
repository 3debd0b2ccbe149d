using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Tests;

/// <summary>The files in format-3 stand for those that users have saved, checksum and all. Never change or regenerate them.</summary>
public class SearchedRegimeTests
{
    private static readonly History Patient = History.Empty.With("site", "north").With("age", 64);

    [Theory]
    [InlineData("policy-tree", 61.9, "high")]
    [InlineData("policy-tree", 59, "low")]
    [InlineData("owl", 90, "high")]
    [InlineData("owl", 59, "low")]
    public void A_saved_regime_advises_as_its_words_say(string method, double egfr, string option)
    {
        Regime regime = RegimeFile.Parse(Saved(method));

        var treat = Assert.IsType<Treat>(Regimes.Recommend(regime, Patient.With("egfr", egfr)));

        Assert.Equal(option, treat.Option);
        Assert.False(treat.Advantage.HasValue);
        Assert.Equal(regime, RegimeFile.Parse(RegimeFile.ToJson(regime)));
    }

    [Theory]
    [InlineData("[\"high\",\"low\"]", "[\"high\"]")]
    [InlineData("[\"stay\"]", "[\"leave\"]")]
    [InlineData("[\"stay\"]", "[]")]
    [InlineData("\"others\":[\"diet\",\"low\"]", "\"others\":[\"high\"]")]
    public void A_tree_that_would_leave_a_patient_without_one_answer_is_refused(string old, string damage)
    {
        JsonObject root = JsonNode.Parse(JsonNode.Parse(Saved("policy-tree")).ToJsonString().Replace(old, damage)).AsObject();
        root["sha256"] = RegimeChecksum.Of(JsonSerializer.SerializeToElement(root));

        Assert.Contains(
            "Its tree does not fit",
            Assert.Throws<ProblemException>(() => RegimeFile.Parse(root.ToJsonString())).Message
        );
    }

    private static string Saved(string method) =>
        File.ReadAllText(Repository.File($"tests/Dtr.IO.Tests/Regimes/format-3/{method}.json"));
}
