using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Exports that could change an answer without a word.</summary>
public sealed class FileFaultTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_clean_file_draws_no_note() => Assert.Equal("", Fit("clean.csv").Succeeded().Error);

    [Theory]
    [InlineData("qualtrics.csv", "Qualtrics")]
    [InlineData("second-table.xlsx", "'Excluded patients' and the 10 rows below it were left out")]
    [InlineData("merged-cells.xlsx", "Merged cells")]
    [InlineData("merged-header.xlsx", "Merged cells")]
    [InlineData("durations.xlsx", "'sbp' holds durations")]
    public void An_awkward_file_gives_the_clean_estimates_and_says_how(string file, string phrase)
    {
        JsonElement fit = Fit(file).Said(phrase).Json;

        Assert.Equal(MainEffects(Fit("clean.csv").Json), MainEffects(fit), (clean, read) => Math.Abs(clean - read) < 1e-9);
    }

    [Theory]
    [InlineData("code-99.csv", "sbp", "-99")]
    [InlineData("code-999.csv", "final", "999")]
    public void A_far_code_is_warned_of_with_the_flag_that_settles_it(string file, string column, string code)
    {
        string blanked = scratch.Write(
            "blanked.csv",
            File.ReadAllText(Input(file)).Replace($",{code},", ",,").Replace($",{code}\n", ",\n")
        );

        Fit(file).Succeeded().Said($"warning: Column '{column}' has '{code}' in 3 rows", $"--also-na {column}={code}");
        Outcome settled = Fit(file, "--also-na", $"{column}={code}");

        Assert.Equal(MainEffects(Fit(blanked).Json), MainEffects(settled.Json));
        Assert.Equal("", settled.Error);
    }

    [Fact]
    public void A_code_in_a_column_that_the_model_does_not_use_draws_nothing()
    {
        string model = scratch.Write("model.toml", "outcome = 'final'\n[[stage]]\ntreatment = 'second'\nmain = '~ age'");

        Assert.Equal("", Tool.Run("fit", Input("code-99.csv"), "--model", model).Succeeded().Error);
    }

    [Theory]
    [InlineData("sbp2 < 200 & R == 0", true)]
    [InlineData("R == 0", false)]
    public void A_filler_is_warned_of_only_if_the_model_reads_it(string eligible, bool warns)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 60)
            .Select(row => row % 3 == 0 ? $"1,-99,9,{row % 7}" : $"0,{100 + row},{row % 2},{row % 7}");
        string data = scratch.Write("data.csv", "R,sbp2,A,Y\n" + string.Join('\n', rows));
        string model = scratch.Write("m.toml", $"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\neligible = '{eligible}'\nmain = '~ sbp2'");

        Assert.Equal(warns, Tool.Run("fit", data, "--model", model).Succeeded().Error.Contains("--also-na", StringComparison.Ordinal));
    }

    [Fact]
    public void Evaluate_and_recommend_warn_of_codes_too_even_for_one_patient()
    {
        string regime = scratch.PathOf("regime.json");
        Fit("clean.csv", "--save", regime).Succeeded();

        Tool.Run("evaluate", Input("code-99.csv"), "--model", Input("model.toml"), "--regime", regime)
            .Succeeded()
            .Said("'sbp' has '-99' in 3 rows");
        Tool.Run("recommend", regime, scratch.Write("new.csv", "age,sbp\n50,-99\n")).Succeeded().Said("--also-na sbp=-99");
        Assert.DoesNotContain("--also-na", Tool.Run("recommend", regime, scratch.Write("new.csv", "age,sbp\n88,99\n")).Succeeded().Error);
    }

    [Fact]
    public void Na_still_replaces_the_usual_tokens_but_says_what_that_leaves()
    {
        Outcome replaced = Fit("code-and-na.csv", "--na", "-99").Said("'site' has 'NA' in 8 rows", "--also-na site=NA");
        Outcome added = Fit("code-and-na.csv", "--also-na", "-99");

        Assert.Contains("siteNA", replaced.Json.Stage(1).Terms("main"));
        Assert.DoesNotContain("siteNA", added.Json.Stage(1).Terms("main"));
        Assert.Equal((105, ""), (added.Json.Number("n"), added.Error));
        Fit("clean.csv", "--also-na", "spb=-99").Failed(1, "no column 'spb'", "'sbp'");
    }

    [Fact]
    public void Stata_s_tagged_values_are_missing()
    {
        JsonElement fit = FitFolder("stata-missing").Said("'.a' in column 'sex'", "4 rows").Json;

        Assert.Equal(156, fit.Number("n"));
        Assert.Equal(["(Intercept)", "sexM"], fit.Stage(1).Terms("main"));
        Assert.Equal(-0.187, MainEffects(fit)[1], 3);
    }

    [Fact]
    public void Numbers_with_units_are_refused_unless_they_are_said_to_be_labels()
    {
        Fit("units.csv").Failed(1, "'age'", "'35 years' (line 2)", "--text age");

        Assert.Contains("age35 years", Fit("units.csv", "--text", "age").Json.Stage(1).Terms("main"));
    }

    [Fact]
    public void Text_with_a_level_for_every_few_patients_is_warned_of_unless_it_is_in_factor()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 60).Select(row => $"age {row % 15},{row % 2},{row * row % 17}");
        string data = scratch.Write("data.csv", "x,A,Y\n" + string.Join('\n', rows));
        Outcome With(string main) =>
            Tool.Run("fit", data, "--model", scratch.Write("m.toml", $"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '{main}'"));

        With("~ x").Succeeded().Said("'x' is text with 15 different values", "factor(x)");
        Assert.DoesNotContain("different values", With("~ factor(x)").Succeeded().Error);
    }

    [Theory]
    [InlineData("thousands.csv", "point")]
    [InlineData("thousands.tsv", "comma")]
    public void Whole_numbers_beside_thousands_stop_for_the_decimal_mark(string file, string mark)
    {
        Fit(file).Failed(1, "'cost'", "--decimal");
        JsonElement cost = Tool.Run("describe", Input(file), "--decimal", mark, "--json").Json.At("columns")[4];

        Assert.Equal((806, 3987), (cost.Number("min"), cost.Number("max")));
    }

    [Fact]
    public void Repeated_patients_are_warned_of_with_the_likely_cause()
    {
        string model = scratch.Write("model.toml", "outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '~ L'");

        Tool.Run("fit", Input("../long-as-wide/data.csv"), "--model", model)
            .Succeeded()
            .Said("180 rows have 60 identifiers", "--long-id id --long-stage t0");
        FitFolder("imputations").Succeeded().Said("warning", "'_Imputation_'", "stacked imputations");
    }

    [Fact]
    public void An_error_after_many_drops_gives_the_drops()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 40)
            .Select(row => string.Create(CultureInfo.InvariantCulture, $"{(row < 3 ? $"s{row}" : "")},{row},{row % 2},{row % 7}"));
        string data = scratch.Write("data.csv", "site,age,A,Y\n" + string.Join('\n', rows));
        string model = scratch.Write("model.toml", "outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '~ site + age'");

        Tool.Run("fit", data, "--model", model).Failed(1, "37 of 40 patients were dropped", "'site' for 37");
    }

    [Fact]
    public void A_formatted_cell_in_the_last_row_of_a_sheet_changes_nothing() =>
        Assert.Equal(100, Tool.Run("fit", Input("far-row.xlsx"), "--model", Input("far.toml"), "--json").Json.Number("n"));

    [Theory]
    [InlineData("dates.toml", "enrolled", 0.000885709129218)]
    [InlineData("date-cutoff.toml", "I(enrolled > \"2020-06-01\")TRUE", 0.169462866027)]
    public void A_workbook_s_dates_are_one_term_as_in_R(string model, string term, double estimate)
    {
        JsonElement stage = Tool.Run("fit", Input("dates.xlsx"), "--model", Input(model), "--json").Json.Stage(1);

        Assert.Equal((7, term), (stage.Terms("main").Length, stage.Terms("main")[^1]));
        Assert.Equal(1, stage.Estimates("main")[^1] / estimate, 6);
    }

    private static string Input(string name) => Path.Combine(Repository.File("tests/data/faults/files"), name);

    private static Outcome Fit(string file, params string[] flags) =>
        Tool.Run(["fit", Input(file), "--model", Input("model.toml"), "--json", .. flags]);

    private static Outcome FitFolder(string name) =>
        Tool.Run("fit", Input($"../{name}/data.csv"), "--model", Input($"../{name}/model.toml"), "--json");

    private static double[] MainEffects(JsonElement fit) => fit.Stage(1).Estimates("main");
}
