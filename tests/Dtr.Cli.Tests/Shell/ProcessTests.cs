using System.Diagnostics;
using System.Globalization;

namespace Dtr.Cli.Tests;

/// <summary>What only a real process shows: signals, the environment, and the bytes on its streams.</summary>
public class ProcessTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public async Task The_output_is_the_same_UTF8_in_a_German_Latin1_locale()
    {
        using var scratch = new Scratch();
        string data = scratch.Write(
            "d.csv",
            File.ReadAllText(Example.File("three-arm.csv")).Replace("south", "süd", StringComparison.Ordinal)
        );
        string[] words = ["fit", data, "--model", Example.File("three-arm.toml"), "--level", "0.9"];
        using Process process = Start(words, ("LC_ALL", "de_DE.ISO-8859-1"));

        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Equal(0, process.ExitCode);
        Assert.Contains("süd", output, StringComparison.Ordinal);
        Assert.Equal(Tool.Run(words).Output, output);
    }

    [Fact]
    public async Task Without_ReadStat_a_Stata_file_is_refused_with_how_to_install_it()
    {
        string[] words = ["fit", Repository.File("tests/data/formats/stata-14.dta"), "--model", FormatSamples.PathOf("model.toml")];
        using Process process = Start(words, ("DTR_READSTAT", "no-such-library"));

        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        new Outcome(process.ExitCode, "", error).Failed(ExitCode.Failed, "ReadStat", "no-such-library", "Install");
    }

    [SkippableTheory]
    [InlineData("HUP", 129)]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public async Task A_signal_stops_a_long_bootstrap_and_leaves_no_file(string signal, int exitCode)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no such signals.");
        Skip.If(IsIgnored(signal), "The tests run as a background job or under nohup, whose children ignore this signal.");
        using var scratch = new Scratch();
        using Process process = Start([
            "fit",
            "-",
            "--model",
            Example.File("hiv.toml"),
            "--ci",
            "bootstrap",
            "--resamples",
            "1000000",
            "--threads",
            "1",
            "--save",
            scratch.PathOf("regime.json"),
        ]);

        // The data are larger than a pipe holds, so the tool is running by the time they are written.
        string[] lines = File.ReadAllLines(Example.File("hiv.csv"));
        await process.StandardInput.WriteAsync(
            string.Join('\n', Enumerable.Repeat(lines[1..], 40).SelectMany(rows => rows).Prepend(lines[0]))
        );
        process.StandardInput.Close();
        using Process sender = Process.Start("sh", ["-c", $"kill -{signal} {process.Id.ToString(CultureInfo.InvariantCulture)}"]);
        bool stopped = process.WaitForExit(Patience);
        process.Kill();

        Assert.True(stopped);
        Assert.Equal(exitCode, process.ExitCode);
        Assert.Equal("", await process.StandardOutput.ReadToEndAsync());
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    private static bool IsIgnored(string signal)
    {
        using Process probe = Process.Start("sh", ["-c", $"kill -{signal} $$"]);
        probe.WaitForExit();
        return probe.ExitCode == 0;
    }

    private static Process Start(string[] words, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(Script.Host, [typeof(Application).Assembly.Location, .. words])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = System.Text.Encoding.UTF8,
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }
}
