using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>The command line against results from an independent implementation in base R.</summary>
public class ReferenceTests
{
    private static readonly string Folder = Repository.File("tests/data");

    public static TheoryData<string> Cases =>
        [
            .. ((string[])["reference", "designs"])
                .SelectMany(kind => Directory.GetFiles(Path.Combine(Folder, kind), "*.json", SearchOption.AllDirectories))
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Estimates_errors_and_values_match(string name)
    {
        string path = Path.Combine(Folder, name);
        JsonElement expected = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));
        string model = Path.Combine(Path.GetDirectoryName(path), "model.toml");

        JsonElement actual = Tool.Run(
            "fit",
            Example.File(expected.Text("data")),
            "--model",
            model,
            "--method",
            expected.Text("method"),
            "--json"
        ).Json;

        Assert.Equal(expected.Text("data"), actual.Text("data"));
        Assert.Equal(expected.Text("method"), actual.Text("method"));
        Assert.Equal(expected.Number("n"), actual.Number("n"));
        Assert.All(expected.At("value").EnumerateObject(), value =>
            Assert.Equal(
                value.Value.GetDouble(),
                actual.Number("value", value.Name, "estimate"),
                1e-6 * Math.Abs(value.Value.GetDouble())
            )
        );
        Assert.Equal(expected.At("stages").GetArrayLength(), actual.At("stages").GetArrayLength());
        Assert.All(expected.At("stages").EnumerateArray(), (stage, index) => CompareStage(stage, actual.Stage(index + 1)));
    }

    private static void CompareStage(JsonElement expected, JsonElement actual)
    {
        IEnumerable<string> Given(params string[] fields) => fields.Where(field => expected.TryGetProperty(field, out _));

        Assert.All(Given("treatment", "n", "options", "recommended"), field =>
            Assert.True(JsonElement.DeepEquals(expected.At(field), actual.At(field)), field)
        );
        foreach (string part in Given("main", "contrast", "curvature", "propensity"))
        {
            Assert.Equal(expected.Terms(part), actual.Terms(part));
            foreach (
                (JsonElement want, JsonElement got) in expected.At(part).EnumerateArray().Zip(actual.At(part).EnumerateArray())
            )
            {
                bool hasError = want.TryGetProperty("se", out _);
                Assert.Equal(
                    want.Number("estimate"),
                    got.Number("estimate"),
                    1e-6 * Math.Abs(want.Number(hasError ? "se" : "estimate"))
                );
                if (hasError)
                {
                    Assert.Equal(want.Number("se"), got.Number("se"), 1e-4 * want.Number("se"));
                }
            }
        }
    }
}
