using System.Text.Json;
using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>The expected results come from an independent implementation in base R.</summary>
public class ReferenceTests
{
    private static readonly string Cases = Repository.File("tests/data/reference");

    public static TheoryData<string> Results =>
        [.. Directory.GetFiles(Cases, "*.json", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Cases, path))];

    [Theory]
    [MemberData(nameof(Results))]
    public void A_fit_matches_R(string result)
    {
        string path = Path.Combine(Cases, result);
        using var document = JsonDocument.Parse(File.ReadAllText(path));
        JsonElement want = document.RootElement;
        Model model = ModelFile.Read(Path.Combine(Path.GetDirectoryName(path), "model.toml"));
        Table data = DataFile.Read(Repository.File("examples/" + want.GetProperty("data").GetString()));

        Fit fit = Learning
            .Fit(new FitOptions { Method = Methods.Parse(want.GetProperty("method").GetString()).Value }, model, data)
            .Unwrap();

        Assert.Equal(want.GetProperty("n").GetInt32(), fit.Sample.Patients);
        foreach (JsonProperty value in want.GetProperty("value").EnumerateObject())
        {
            Estimate ours = value.Name switch
            {
                "plugin" => fit.Value.Plugin,
                "ipw" => fit.Value.Ipw.Value,
                _ => fit.Value.Aipw.Value,
            };
            Assert.Equal(value.Value.GetDouble(), ours.Value, 1e-9 * Math.Abs(ours.Value));
        }

        Assert.Equal(want.GetProperty("stages").GetArrayLength(), fit.Stages.Count);
        foreach ((StageFit ours, JsonElement theirs) in fit.Stages.Zip(want.GetProperty("stages").EnumerateArray()))
        {
            Assert.Equal(theirs.GetProperty("n").GetInt32(), ours.Patients);
            Assert.Equal(
                theirs
                    .GetProperty("recommended")
                    .EnumerateObject()
                    .Select(count => new LabelCount(count.Name, count.Value.GetInt32())),
                ours.Recommended
            );
            AssertTable(theirs, "main", ours.Main);
            AssertTable(theirs, "contrast", ours.Contrast);
            AssertTable(theirs, "propensity", ours.Propensity);
        }
    }

    private static void AssertTable(JsonElement stage, string part, ValueList<Coefficient> ours)
    {
        if (!stage.TryGetProperty(part, out JsonElement rows))
        {
            return;
        }

        Assert.Equal(rows.EnumerateArray().Select(row => row.GetProperty("term").GetString()), ours.Select(row => row.Term));
        foreach ((Coefficient row, JsonElement want) in ours.Zip(rows.EnumerateArray()))
        {
            double error = want.GetProperty("se").GetDouble();
            Assert.Equal(want.TryGetProperty("option", out JsonElement option) ? option.GetString() : "", row.Option.Or(""));
            Assert.Equal(want.GetProperty("estimate").GetDouble(), row.Estimate.Value, 1e-8 * error);
            Assert.Equal(error, row.Estimate.StandardError.Value, 1e-5 * error);
        }
    }
}
