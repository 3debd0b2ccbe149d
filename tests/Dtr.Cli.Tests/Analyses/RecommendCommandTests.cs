using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class RecommendCommandTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string regime;
    private readonly JsonElement fit;

    public RecommendCommandTests()
    {
        regime = scratch.PathOf("regime.json");
        fit = Example.Fit("hiv", "--method", "a", "--save", regime, "--json").Json;
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_misnamed_treatment_column_gets_a_warning()
    {
        Outcome outcome = Tool.Run("recommend", regime, scratch.Write("new.csv", "S1,A_1,S2\n230,0,300\n"), "--json")
            .Said("no column 'A1'", "Did you mean 'A_1'?");

        Assert.Equal("warning", outcome.Json.GetProperty("notes")[0].GetProperty("level").GetString());
    }

    [Fact]
    public void An_earlier_treatment_that_is_no_option_gets_no_advice() =>
        Tool.Run("recommend", regime, scratch.Write("new.csv", "S1,A1,S2\n230,0,300\n230,-99,300\n"))
            .Succeeded()
            .Said("row 2", "A1 is '-99'");

    [Fact]
    public void A_workbook_is_not_written_as_CSV() =>
        Tool.Run("recommend", regime, Example.File("hiv-new.csv"), "--out", scratch.PathOf("advice.xlsx")).Failed(2, "workbooks");

    [Fact]
    public void Each_patient_gets_their_next_decision_with_their_id_as_typed()
    {
        Outcome outcome = Tool.Run("recommend", regime, Example.File("hiv-new.csv"), "--id", "id")
            .Succeeded()
            .Said("warning", "extrapolated for 1 patient");
        List<Dictionary<string, string>> rows = CsvRows.Parse(outcome.Output);

        Assert.Equal(["001", "002", "003", "004", "005"], rows.Select(row => row["id"]));
        Assert.Equal(["1", "1", "2", "2", "1"], rows.Select(row => row["stage"]));
        Assert.Equal(["1", "0", "1", "0", "0"], rows.Select(row => row["option"]));
        Assert.Equal(["", "", "", "", "S1"], rows.Select(row => row["outside_range"]));
    }

    [Fact]
    public void The_advantage_is_the_fitted_contrast()
    {
        double[] contrast = fit.Stage(1).Estimates();

        string csv = Tool.Run(["recommend", regime, "-"], "S1\n210\n"u8.ToArray()).Succeeded().Output;

        Assert.Equal(
            contrast[0] + (210 * contrast[1]),
            double.Parse(CsvRows.Parse(csv)[0]["advantage"], CultureInfo.InvariantCulture),
            1e-9
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_named_stage_repeats_the_fits_counts(int stage)
    {
        string csv = Tool.Run(
                "recommend",
                regime,
                Example.File("hiv.csv"),
                "--stage",
                stage.ToString(CultureInfo.InvariantCulture)
            )
            .Succeeded()
            .Output;

        Assert.Equal(fit.Stage(stage).Number("recommended", "1"), CsvRows.Parse(csv).Count(row => row["option"] == "1"));
    }

    [Fact]
    public void Patients_who_were_all_treated_get_a_hint() =>
        Tool.Run("recommend", regime, Example.File("hiv.csv")).Succeeded().Said("--stage");

    [Fact]
    public void The_file_holds_what_would_be_printed_and_JSON_can_go_with_it()
    {
        string[] words = ["recommend", regime, Example.File("hiv-new.csv"), "--id", "id"];

        JsonElement json = Tool.Run([.. words, "--out", scratch.PathOf("out.csv"), "--json"]).Json;

        Assert.Equal(Tool.Run(words).Output, File.ReadAllText(scratch.PathOf("out.csv")));
        Assert.Equal("003", json.At("recommendations")[2].Text("id"));
        Assert.Equal("", Tool.Run([.. words, "--out", scratch.PathOf("out.csv")]).Succeeded().Output);
    }

    [Fact]
    public void An_id_that_looks_like_a_formula_stays_text()
    {
        string csv = Tool.Run(["recommend", regime, "-", "--id", "id"], "id,S1\n=1+1,210\n"u8.ToArray()).Succeeded().Output;

        Assert.Equal("'=1+1", CsvRows.Parse(csv)[0]["id"]);
    }

    [Fact]
    public void Wrong_requests_are_refused()
    {
        string patients = Example.File("hiv-new.csv");

        Tool.Run("recommend", regime, patients, "--stage", "3").Failed(2, "stage");
        Tool.Run("recommend", regime, patients, "--out", regime).Failed(2, "overwrite");
        Tool.Run("recommend", regime, patients, "--id", "idd").Failed(1, "Did you mean 'id'?");
        Tool.Run("recommend", patients, regime).Failed(1, "hiv-new.csv");
        Tool.Run("recommend", regime, Example.File("three-arm.csv")).Failed(1, "S1");
    }
}
