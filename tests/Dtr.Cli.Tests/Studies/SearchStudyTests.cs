using System.Text.Json;
using static Dtr.Cli.Tests.StudyOutput;

namespace Dtr.Cli.Tests;

public sealed class SearchStudyTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_tree_loses_less_than_Q_learning_where_the_true_rule_is_a_box()
    {
        JsonElement cell = Simulate("box", "--methods=q,policy-tree", "--replicates=16", "--set=n=300", "--json").Cell();

        cell.IsNear("optimal_value", 5 + (0.7 * 0.7));
        Assert.InRange(cell.Of("policy-tree").Figure("regret"), 0.001, cell.Of("q").Figure("regret") / 1.5);
    }

    [Fact]
    public void A_searched_rule_has_no_coefficients_and_leaves_the_others_figures_alone()
    {
        string[] study = ["simulate", "one-decision", "--replicates=4", "--ci=bootstrap", "--resamples=20", "--json"];
        string estimates = scratch.PathOf("estimates.csv");

        JsonElement cell = Tool.Run([.. study, "--methods=owl,q,policy-tree,a", "--estimates", estimates]).Cell();

        JsonElement alone = Tool.Run([.. study, "--methods=q,a"]).Cell();
        Assert.All(["mse_ratio", "width"], figure =>
            Assert.Equal(
                alone.Of("a").GetProperty("contrast")[0].Figure(figure),
                cell.Of("a").GetProperty("contrast")[0].Figure(figure),
                1e-6
            )
        );
        Assert.All(["owl", "policy-tree"], method =>
        {
            Assert.Equal(0, cell.Of(method).GetProperty("contrast").GetArrayLength());
            Assert.InRange(cell.Of(method).Figure("efficiency"), 0.5, 1.05);
            Assert.Equal(
                4,
                File.ReadLines(estimates).Count(row => row.Contains($",{method},,,,,,,,,", StringComparison.Ordinal))
            );
        });
    }

    [Theory]
    [InlineData("policy-tree,q", "--set=n=60")]
    [InlineData("policy-tree,q", "--sweep=n=60,80")]
    [InlineData("policy-tree", "--set=n=60")]
    [InlineData("policy-tree", "--sweep=n=60,80")]
    public void The_text_and_the_report_list_a_tree_among_the_values_alone(string methods, string size)
    {
        string report = scratch.PathOf("study.html");

        string text = Simulate("box", $"--methods={methods}", size, "--replicates=3", "--report", report).Succeeded().Output;

        Assert.Equal(methods.Contains('q', StringComparison.Ordinal), text.Contains("(Intercept)", StringComparison.Ordinal));
        Assert.All([text, File.ReadAllText(report)], page =>
        {
            int values = page.LastIndexOf("Regime values", StringComparison.Ordinal);
            int coefficients = page.IndexOf("(Intercept)", StringComparison.Ordinal);
            Assert.InRange(
                page.IndexOf("Policy tree", coefficients < 0 ? values : coefficients, StringComparison.Ordinal),
                values,
                page.Length
            );
        });
    }

    [Fact]
    public void The_search_flags_reach_the_search_the_notes_and_the_shards()
    {
        string[] study = ["--methods=policy-tree", "--replicates=8", "--set=n=200", "--json"];
        string shard = scratch.PathOf("shard.json");

        Outcome coarse = Simulate("box", [.. study, "--depth=1", "--split-points=3"]).Said("approximate");
        Simulate("box", [.. study, "--min-leaf=9", "--shard=1/2", "--out", shard]).Succeeded();

        Assert.Equal(3, coarse.Json.GetProperty("policy_tree").Figure("split_points"));
        Assert.InRange(coarse.Cell().Of("policy-tree").Figure("regret"), 0.2, 1);
        Simulate("box", [.. study, "--shard=1/2", "--out", shard]).Failed(1, "other settings of the tree search");
    }

    [Theory]
    [InlineData("simulate --methods=q,owl --value-patients=0", "cannot be 0")]
    [InlineData("simulate --methods=owl --ci=sandwich", "no intervals")]
    [InlineData("simulate --depth=3", "is for the method policy-tree")]
    [InlineData("power --coefficient=1:age --method=owl", "owl searches for its rules")]
    [InlineData("power --regret=0.1 --depth=3", "is for the method policy-tree")]
    public void What_a_search_cannot_give_is_refused(string command, string reason) =>
        Tool.Run([.. command.Split(' '), Scenario("box")]).Failed(2, reason);

    /// <summary>One question cannot draw the box, and loses 0.21 at best.</summary>
    [Fact]
    public void Power_measures_a_trees_regret()
    {
        string[] aim = ["--regret=0.1", "--method=policy-tree", "--depth=1", "--value-patients=100"];

        JsonElement size = Tool.Run(["power", Scenario("box"), .. aim, "--replicates=100", "--max-n=100", "--json"]).Json;

        Assert.Equal("beyond_limit", size.GetProperty("result").GetString());
        Assert.InRange(size.GetProperty("curve")[0].Figure("regret"), 0.19, 0.4);
    }

    [Fact]
    public void Selected_terms_are_scored_by_value_and_have_no_intervals()
    {
        string scenario = scratch.Write("s.toml", File.ReadAllText(Scenario("box")) + "select = 'lasso'\ntruth = [0, -1, 1, 0]");

        Outcome outcome = Tool.Run("simulate", scenario, "--methods=a", "--replicates=4", "--ci=sandwich", "--json");

        JsonElement method = outcome.Said("would ignore the selection").Cell().Of("a");
        Assert.InRange(method.Figure("regret"), 0.05, 0.3);
        Assert.Equal(4, method.GetProperty("contrast").GetArrayLength());
        Assert.All(method.GetProperty("contrast").EnumerateArray(), coefficient =>
            Assert.Equal(JsonValueKind.Null, coefficient.GetProperty("coverage").ValueKind)
        );
    }
}
