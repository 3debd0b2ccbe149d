using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Runs the example scenarios, and reads the JSON of their studies.</summary>
internal static class StudyOutput
{
    public static string Scenario(string name) => Example.File($"scenario-{name}.toml");

    public static Outcome Simulate(string name, params string[] flags) => Tool.Run(["simulate", Scenario(name), .. flags]);

    public static JsonElement Cell(this Outcome outcome) => outcome.Json.GetProperty("cells")[0];

    public static JsonElement Of(this JsonElement cell, string method) => cell.GetProperty("methods").GetProperty(method);

    public static double Figure(this JsonElement owner, string name) => owner.GetProperty(name).GetDouble();

    /// <summary>Asserts that a figure is within four Monte Carlo standard errors of what it should be.</summary>
    public static void IsNear(this JsonElement owner, string name, double expected) =>
        Assert.Equal(expected, owner.Figure(name), 4 * owner.Figure($"{name}_mcse"));
}
