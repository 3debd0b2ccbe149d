using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Files that trip up similar tools.</summary>
public sealed class AwkwardFileTests : IDisposable
{
    private readonly EditableTrial trial = new();
    private readonly double[] clean;

    public AwkwardFileTests() => clean = Estimates();

    public void Dispose() => trial.Dispose();

    [Fact]
    public void New_patients_columns_are_matched_by_name()
    {
        trial.Set("x10", row => trial["x1", row]);
        (trial.First, trial.Second) = ("main = '~ x2 + x10'\ncontrast = '~ x2 + x10'", null);

        List<Dictionary<string, string>> inOrder = trial.Recommend("x2,x10\n-1.5,1.5\n1.5,-1.5\n");

        Assert.Equal(["1", "0"], inOrder.Select(row => row["option"]));
        Assert.Equal(inOrder, trial.Recommend("x10,x2\n1.5,-1.5\n-1.5,1.5\n"));
    }

    [Fact]
    public void A_level_never_seen_costs_only_its_own_row()
    {
        trial.Set("site", row => row % 2 == 0 ? "north" : "south");
        trial.First = "contrast = '~ x1 + site'";

        List<Dictionary<string, string>> rows = trial.Recommend("x1,site\n1.5,north\n1.5,west\n-1.8,south\n");

        Assert.Equal(["1", "", "0"], rows.Select(row => row["option"]));
        Assert.Contains("west", rows[1]["reason"], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\"\",")]
    [InlineData(",")]
    public void Row_names_from_R_are_read_correctly(string headerStart)
    {
        trial.EditLine = (line, number) => number == 0 ? headerStart + line : $"\"{number}\",{line}";

        Assert.Equal(clean, Estimates());
    }

    [Fact]
    public void Quoted_numbers_are_numbers()
    {
        trial.EditLine = (line, _) => $"\"{line.Replace(",", "\",\"", StringComparison.Ordinal)}\"";

        Assert.Equal(clean, Estimates());
    }

    [Fact]
    public void The_usual_tokens_are_missing_values()
    {
        foreach ((int row, string token) in ((string[])["NA", ".", "NaN", "#N/A", ""]).Index())
        {
            trial.Set("x2", 10 + row, token);
        }

        Assert.Equal(EditableTrial.Size - 5, trial.FitJson().Number("n"));
        Assert.Contains("x2 (5)", trial.Fit().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void TRUE_and_FALSE_are_logical()
    {
        trial.Set("smoker", row => row % 3 == 0 ? "TRUE" : "FALSE");
        (trial.First, trial.Second) = ("main = '~ x1 + smoker'", "eligible = '!smoker'");

        JsonElement fit = trial.FitJson();

        Assert.Contains("smokerTRUE", fit.Stage(1).Terms("main"));
        Assert.Equal(80, fit.Stage(2).Number("n"));
    }

    [Fact]
    public void A_stray_text_cell_among_numbers_is_an_error_naming_the_cell()
    {
        trial.Set("x2", 40, "<5");

        trial.Fit().Failed(1, "x2", "line 42", "<5");
    }

    [Fact]
    public void Stray_spaces_are_trimmed_from_names_and_labels()
    {
        trial.Set("a2", row => trial["a2", row] == 0 ? "diet" : "drug");
        trial.EditLine = (line, number) => number % 2 == 0 ? $" {line.Replace(",", " ,  ", StringComparison.Ordinal)} " : line;

        Assert.Equal(["diet", "drug"], trial.FitJson().Stage(2).Options());
        Assert.Equal(clean, Estimates());
    }

    [Fact]
    public void Column_names_match_in_any_case_with_a_note()
    {
        trial.EditLine = (line, number) => number == 0 ? line.ToUpperInvariant() : line;

        Assert.Equal(clean, Estimates());
        Assert.Matches("note: .*X1", trial.Fit().Error);
    }

    [Fact]
    public void Treatments_match_in_any_case_with_a_note()
    {
        trial.Set("a2", row => trial["a2", row] == 0 ? "diet"
            : row % 5 == 0 ? "DRUG"
            : "drug");

        Assert.Equal(clean, Estimates());
        Assert.Matches("note: .*DRUG", trial.Fit().Error);
    }

    [Fact]
    public void Covariate_levels_that_differ_in_case_stay_apart_with_a_warning_that_names_both()
    {
        trial.Set("gene", row => (row % 3) switch
            {
                0 => "AA",
                1 => "Aa",
                _ => "aa",
            });
        trial.First = "main = '~ x1 + gene'";

        Outcome outcome = trial.Fit("--json");

        Assert.Equal(2, outcome.Json.Stage(1).Terms("main").Count(term => term.StartsWith("gene", StringComparison.Ordinal)));
        Assert.Matches("warning: (?=.*'Aa')(?=.*'aa')", outcome.Error);
    }

    [Theory]
    [InlineData(";", ",", "--separator semicolon --decimal comma")]
    [InlineData("\t", ".", "--separator tab --decimal point")]
    [InlineData("|", ",", "--separator | --decimal ,")]
    [InlineData("  ", ".", "--separator space --encoding windows-1250")]
    public void The_data_flags_reach_the_reader(string separator, string decimalMark, string flags)
    {
        trial.EditLine = (line, _) =>
            line.Replace(",", separator, StringComparison.Ordinal).Replace(".", decimalMark, StringComparison.Ordinal);

        Assert.Equal(clean, Estimates(flags.Split(' ')));
    }

    [Fact]
    public void The_header_line_missing_tokens_and_text_columns_can_be_given()
    {
        trial.Set("x2", 3, "-99");
        trial.Set("x2", 4, "?");
        trial.Set("site", row => $"0{row % 2}");
        trial.First = "main = '~ x1 + site'";
        trial.EditLine = (line, number) => number == 0 ? $"a,b,c,d,e,f\n{line}" : line;

        JsonElement fit = trial.FitJson("--header-line", "2", "--na", "-99", "--na", "?", "--text", "site");

        Assert.Equal(EditableTrial.Size - 2, fit.Number("n"));
        Assert.Contains("site01", fit.Stage(1).Terms("main"));
    }

    private double[] Estimates(params string[] flags)
    {
        JsonElement fit = trial.FitJson(flags);
        return [.. fit.Stage(1).Estimates(), .. fit.Stage(2).Estimates()];
    }
}
