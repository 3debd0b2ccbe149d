using System.Text.Json;

namespace Dtr.Cli.Tests;

public class ReproduceCommandTests
{
    [Fact]
    public void The_papers_numbers_are_reproduced_and_the_known_disagreement_is_shown()
    {
        using var scratch = new Scratch();

        JsonElement paper = Tool.Run("reproduce", "--out", scratch.PathOf("paper"), "--replicates=2000", "--json").Json;

        JsonElement[] numbers = [.. paper.GetProperty("comparisons").EnumerateArray()];
        JsonElement odd = Assert.Single(numbers, number => !number.GetProperty("agrees").GetBoolean());
        Assert.Equal(42, numbers.Length);
        Assert.Equal("A-learning value, SD over replicates", odd.GetProperty("quantity").GetString());
        Assert.Equal(0.16, odd.GetProperty("ours").GetDouble(), 0.03);
        Assert.Equal(9, Directory.GetFiles(scratch.PathOf("paper")).Length);
        Assert.Contains("Figure 6", File.ReadAllText(scratch.PathOf("paper/report.html")), StringComparison.Ordinal);
        AssertShapes([.. paper.GetProperty("figures").EnumerateArray()]);
    }

    /// <summary>What the paper's text says of its figures, whose points it does not print.</summary>
    private static void AssertShapes(JsonElement[] figures)
    {
        const int left = 0,
            middle = 10,
            right = 20;
        Assert.All([left, right], end =>
        {
            Assert.InRange(Ratio(figures[0], end, 1), 1, Ratio(figures[0], middle, 1));
            Assert.InRange(Ratio(figures[1], end, 1), 0, 0.5);
            Assert.InRange(Ratio(figures[2], end, 0), 0, 1);
            Assert.InRange(Ratio(figures[3], end, 4), 1, Ratio(figures[3], middle, 4));
            Assert.InRange(Ratio(figures[4], end, 4), 0, 0.2);
            Assert.InRange(Ratio(figures[4], end, 3), 1, 2);
        });
        Assert.All([figures[2], figures[5]], figure =>
        {
            Assert.Equal(21, figure.GetProperty("pairs").GetArrayLength());
            Assert.All(figure.GetProperty("pairs").EnumerateArray(), pair =>
                Assert.Equal(pair.GetProperty("propensity_t").GetDouble(), pair.GetProperty("outcome_t").GetDouble(), 0.2)
            );
        });
    }

    private static double Ratio(JsonElement figure, int cell, int coefficient) =>
        figure
            .GetProperty("study")
            .GetProperty("cells")[cell]
            .GetProperty("methods")
            .GetProperty("a")
            .GetProperty("contrast")[coefficient]
            .GetProperty("mse_ratio")
            .GetDouble();
}
