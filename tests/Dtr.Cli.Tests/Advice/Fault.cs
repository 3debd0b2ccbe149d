using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Simulated files on which a careless analysis misleads.</summary>
internal static class Fault
{
    public static string File(string folder, string name = "data.csv") => Repository.File($"tests/data/faults/{folder}/{name}");

    public static Outcome Fit(string folder, params string[] flags) =>
        Tool.Run(["fit", File(folder), "--model", File(folder, "model.toml"), .. flags]);

    public static string[] Warnings(this Outcome outcome) =>
        [.. outcome.Error.Split('\n').Where(line => line.StartsWith("warning", StringComparison.Ordinal))];

    public static string[] Rule(this JsonElement stage) =>
        [.. stage.At("rule").EnumerateArray().Select(line => line.GetString())];
}
