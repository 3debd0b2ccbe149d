using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Runs <c>dtr</c> inside the test's process.</summary>
internal static class Tool
{
    public static Outcome Run(params string[] words) => Run(words, []);

    public static Outcome Run(string[] words, byte[] input, CancellationToken cancellation = default)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        int exitCode = Application.Run(words, new Terminal(() => new MemoryStream(input), output, error), cancellation);
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }
}

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    /// <summary>The output of a run that must have succeeded, as JSON.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Succeeded().Output);

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts a refusal that prints no result, is not a defect, and says each of <paramref name="phrases"/>.</summary>
    public void Failed(int exitCode, params string[] phrases)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}: {Error}");
        Assert.Equal("", Output);
        Assert.False(Error.Contains("has a defect", StringComparison.Ordinal), Error);
        Said(phrases);
    }

    /// <summary>Asserts that standard error has each of <paramref name="phrases"/>.</summary>
    public Outcome Said(params string[] phrases)
    {
        Assert.All(phrases, phrase =>
            Assert.True(Error.Contains(phrase, StringComparison.OrdinalIgnoreCase), $"No '{phrase}' in: {Error}")
        );
        return this;
    }
}
