using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_saved_regime_has_the_weighted_value_of_its_fit()
    {
        string regime = scratch.PathOf("regime.json");
        JsonElement fit = Example.Fit("hiv", "--method", "a", "--save", regime, "--json").Json;

        JsonElement evaluation = Evaluate(regime, "--report", scratch.PathOf("r.html")).Json;

        Assert.Equal(fit.Number("value", "ipw", "estimate"), evaluation.Number("value", "ipw", "estimate"), 1e-8);
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("r.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void The_true_best_rules_have_the_scenarios_value()
    {
        JsonElement value = Evaluate(Example.File("hiv-rules.toml")).Json.At("value", "aipw");

        Assert.Equal(400 + (1.6 * 450), value.Number("estimate"), 3 * value.Number("se"));
        Assert.InRange(value.Number("se"), 5, 15);
    }

    [Fact]
    public void Rules_that_treat_everyone_equal_that_fixed_sequence()
    {
        JsonElement evaluation = Evaluate(scratch.Write("rules.toml", "[rules]\nA1 = 1\nA2 = 1")).Json;

        JsonElement[] comparisons = [.. evaluation.At("comparisons").EnumerateArray()];

        Assert.Equal(5, comparisons.Length);
        Assert.Equal(evaluation.Number("value", "aipw", "estimate"), comparisons[^1].Number("aipw", "estimate"), 1e-9);
    }

    [Theory]
    [InlineData("[rules]\nA1 = 'S3 < 1'\nA2 = 1", "S3")]
    [InlineData("[rules]\nA1 = 1", "A2")]
    [InlineData("[rules]\nA1 = 7\nA2 = 1", "7")]
    [InlineData("[rules]\nA1 = 'Y > 0'\nA2 = 1", "known")]
    [InlineData("{ \"format\": ", "rules.toml")]
    public void Rules_that_cannot_be_used_exit_with_1(string text, string phrase) =>
        Evaluate(scratch.Write("rules.toml", text)).Failed(1, phrase);

    private static Outcome Evaluate(string regime, params string[] flags) =>
        Tool.Run([
            "evaluate",
            Example.File("hiv.csv"),
            "--model",
            Example.File("hiv.toml"),
            "--regime",
            regime,
            "--json",
            .. flags,
        ]);
}
