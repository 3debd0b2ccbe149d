namespace Dtr.Cli.Tests;

/// <summary>The files in the examples folder.</summary>
internal static class Example
{
    public static string File(string name) => Repository.File(Path.Combine("examples", name));

    /// <summary>Fits NAME.csv with NAME.toml.</summary>
    public static Outcome Fit(string name, params string[] flags) =>
        Tool.Run(["fit", File($"{name}.csv"), "--model", File($"{name}.toml"), .. flags]);
}
