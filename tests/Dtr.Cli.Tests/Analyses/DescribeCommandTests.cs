using System.Text.Json;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

public sealed class DescribeCommandTests : IDisposable
{
    private const string Data = """
        seen,site,sbp,smoker,crp,when
        2021-03-04,<b>north</b>,120,TRUE,<5,03/04/2021
        2020-01-31,south,-99,FALSE,7,04/05/2021
        ,south,141.5,TRUE,12.5,05/06/2021
        2020-06-01,south,130,,9,06/07/2021
        """;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples => [.. Directory.GetFiles(Example.File(""), "*.csv").Select(Path.GetFileName)];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_column_has_its_kind_missing_count_values_and_doubts()
    {
        JsonElement report = Tool.Run("describe", scratch.Write("data.csv", Data), "--json").Json;
        JsonElement[] columns = [.. report.At("columns").EnumerateArray()];

        Assert.Equal(4, report.Number("rows"));
        Assert.Equal(["date", "text", "number", "logical", "number", "date"], columns.Select(column => column.Text("kind")));
        Assert.Equal([1, 0, 0, 1, 0, 0], columns.Select(column => column.Number("missing")));
        Assert.Equal(("2020-01-31", "2021-03-04"), (columns[0].Text("min"), columns[0].Text("max")));
        Assert.Equal(("south", 3), (columns[1].At("levels")[1].Text("value"), columns[1].At("levels")[1].Number("count")));
        Assert.Equal((-99, 141.5), (columns[2].Number("min"), columns[2].Number("max")));
        Assert.Contains("--also-na sbp=-99", columns[2].At("notes")[0].Text("message"));
        Assert.Contains("'<5' at line 2", columns[4].At("notes")[0].Text("message"));
        Assert.Contains("--date-order", columns[5].At("notes")[0].Text("message"));
        Assert.Null(columns[5].Text("min"));
    }

    [Fact]
    public void Users_text_stays_text_in_a_terminal_and_a_page()
    {
        string path = scratch.Write("data.csv", Data.Replace("south", "so\u001B[2Jth"));
        string printed = Tool.Run("describe", path).Succeeded().Output;
        string page = PatientData.Load(path).Describe().ToHtml();

        Assert.Contains("so\\u001B[2Jth", printed);
        Assert.Contains("&lt;b&gt;north", page);
    }

    [Fact]
    public void A_fit_s_report_describes_the_columns_that_it_used()
    {
        string folder = Repository.File("tests/data/faults/files/");
        Tool.Run("fit", folder + "code-99.csv", "--model", folder + "model.toml", "--report", scratch.PathOf("fit.html")).Succeeded();
        string section = File.ReadAllText(scratch.PathOf("fit.html")).Split("The data as read</h2>")[1].Split("<h2")[0];

        Assert.Contains("99 to 161.7", section);
        Assert.Contains("east (33), north (48), south (35)", section);
        Assert.DoesNotContain("enrolled", section);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void No_example_has_anything_suspect(string name) =>
        Assert.Equal("", Tool.Run("describe", Example.File(name)).Succeeded().Error);
}
