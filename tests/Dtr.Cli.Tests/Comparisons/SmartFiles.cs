using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Writes variants of the example trial and of its model, and compares them.</summary>
internal sealed class SmartFiles : IDisposable
{
    /// <summary>The start of a model, up to the second stage's treatment.</summary>
    public const string Start = """
        outcome = "final"
        goal = "minimize"
        [[stage]]
        treatment = "first"
        main = "~ age + entry"
        propensity = 0.5
        [[stage]]
        treatment = "second"

        """;

    public static string Model { get; } = File.ReadAllText(Example.File("smart.toml"));

    public Scratch Scratch { get; } = new();

    public List<Dictionary<string, string>> Rows { get; } = CsvRows.Parse(File.ReadAllText(Example.File("smart.csv")));

    public static string[] Sequences(JsonElement comparison) =>
        [.. comparison.At("regimes").EnumerateArray().Select(regime => Joined(regime.At("sequence")))];

    public static string Joined(JsonElement texts) => string.Join(' ', texts.EnumerateArray().Select(text => text.GetString()));

    public static double[] Each(JsonElement comparison, string list, params string[] path) =>
        [.. comparison.At(list).EnumerateArray().Select(row => row.Number(path))];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9) =>
        Assert.Equal(expected, actual, (want, got) => Math.Abs(want - got) <= tolerance * Math.Abs(want));

    public static void AssertSameEstimates(JsonElement expected, JsonElement actual)
    {
        foreach (string estimator in (string[])["weighted", "aipw"])
        {
            AssertClose(Each(expected, "regimes", estimator, "estimate"), Each(actual, "regimes", estimator, "estimate"));
            AssertClose(Each(expected, "differences", estimator, "se"), Each(actual, "differences", estimator, "se"));
        }
    }

    public void Set(string column, Func<Dictionary<string, string>, string> cell) => Rows.ForEach(row => row[column] = cell(row));

    public Outcome Compare(string model, params string[] flags) => Run("compare", model, flags);

    public Outcome Run(string command, string model, params string[] flags)
    {
        IEnumerable<string> lines = Rows.Select(row => string.Join(',', row.Values)).Prepend(string.Join(',', Rows[0].Keys));
        string data = Scratch.Write("trial.csv", string.Join('\n', lines));
        return Tool.Run([command, data, "--model", Scratch.Write("model.toml", model), .. flags]);
    }

    public void Dispose() => Scratch.Dispose();
}
