using System.Text.Json;

namespace Dtr.Cli.Tests;

public class EventTests
{
    private static readonly string[] FitHiv = ["fit", Example.File("hiv.csv"), "--model", Example.File("hiv.toml")];

    [Theory]
    [InlineData("usage", "fit", "--no-such-flag")]
    [InlineData("data", "describe", "no-such-file.csv")]
    [InlineData("model", "simulate", "no-such-scenario.toml")]
    public void An_error_has_its_kind_and_the_message_that_a_person_gets(string kind, params string[] words)
    {
        JsonElement error = Assert.Single(EventsOf(words, "error"));

        Assert.Equal(kind, error.GetProperty("kind").GetString());
        Assert.Equal(Tool.Run(words).Error, $"error: {error.GetProperty("message").GetString()}\n");
    }

    [Fact]
    public void Progress_rises_to_the_end()
    {
        string[] words = ["fit", Example.File("hiv.csv"), "--model", Example.File("hiv.toml"), "--method", "regret"];

        int[] percents =
        [
            .. EventsOf([.. words, "--ci", "bootstrap", "--resamples", "50"], "progress")
                .Select(step => step.GetProperty("percent").GetInt32()),
        ];

        Assert.Equal(percents.Distinct().Order(), percents);
        Assert.Equal((0, 100), (percents[0], percents[^1]));
    }

    [Fact]
    public void Each_fit_comes_with_its_text_and_its_regime()
    {
        using var scratch = new Scratch();
        Outcome alone = Tool.Run([.. FitHiv, "--method", "a", "--save", scratch.PathOf("a.json")]).Succeeded();

        JsonElement[] fits = EventsOf([.. FitHiv, "--method", "q,a", "--json"], "fit");

        Assert.Equal(["q", "a"], fits.Select(fit => fit.GetProperty("method").GetString()));
        Assert.Equal(alone.Output, fits[1].GetProperty("text").GetString());
        Assert.Equal(File.ReadAllText(scratch.PathOf("a.json")), fits[1].GetProperty("regime").GetString());
    }

    /// <summary>The events of one name. Every line of standard error must be an event.</summary>
    private static JsonElement[] EventsOf(string[] words, string name)
    {
        using var error = new StringWriter();
        Application.Run(words, new Terminal(() => Stream.Null, TextWriter.Null, error) { SendsEvents = true });
        return
        [
            .. error
                .ToString()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonSerializer.Deserialize<JsonElement>(line))
                .Where(entry => entry.GetProperty("event").GetString() == name),
        ];
    }
}
