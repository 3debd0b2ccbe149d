using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class DropoutTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The expected values are from base R: glm for staying, then weighted lm at each stage.</summary>
    [Theory]
    [InlineData(
        "dropout-between",
        "dropout",
        "274 patients left the study before A2 was recorded",
        0.5647193477,
        0.8332537927,
        10.44726237
    )]
    [InlineData(
        "dropout-ineligible",
        "dropout_ineligible",
        "133 patients who did not face this decision left",
        0.4751168022,
        0.9733080566,
        10.32623674
    )]
    public void Each_group_that_loses_patients_is_fitted_to_the_terms_that_it_has(
        string folder,
        string field,
        string note,
        double intercept,
        double slope,
        double observed
    )
    {
        JsonElement fit = Fault.Fit(folder, "--json").Said(note, "on X2 and X2:A1").Json;

        Assert.Empty(fit.Stage(1).Terms("dropout"));
        Assert.Equal(["(Intercept)", "X2", "X2:A1"], fit.Stage(2).Terms(field));
        Assert.Equal([intercept, slope], fit.Stage(1).Estimates(), (want, got) => Math.Abs(want - got) < 1e-8);
        Assert.Equal(observed, fit.Number("value", "observed", "estimate"), 1e-7);
    }

    [Theory]
    [InlineData("0", "ifelse(left, NA, B)")]
    [InlineData("half", "ifelse(R, NA, B)")]
    public void The_first_effect_is_then_unbiased_and_its_interval_covers(string responds, string recorded)
    {
        string scenario = scratch.Write(
            "scenario.toml",
            $""""
            n = 1000
            outcome = "Y"
            missing = "ipw"
            generate = """
            A1 ~ bernoulli(0.5)
            X2 ~ normal(0, 1)
            half ~ bernoulli(0.5)
            R = {responds}
            B ~ bernoulli(0.5)
            left ~ bernoulli(expit(-1 - A1*X2))
            A2 = {recorded}
            whole ~ normal(0.5*A1 + X2 + (1 - R)*(B - 1), 1)
            Y = ifelse(left, NA, whole)
            """
            [[stage]]
            treatment = "A1"
            propensity = 0.5
            truth = [0.5]
            [[stage]]
            treatment = "A2"
            eligible = "R == 0"
            main = "~ A1 + X2"
            propensity = 0.5
            dropout = "~ X2 + A2 + A1:X2"
            """"
        );

        JsonElement study = Tool.Run(
            "simulate",
            scenario,
            "--methods",
            "a",
            "--replicates",
            "1000",
            "--value-patients",
            "0",
            "--ci",
            "sandwich",
            "--json"
        ).Json;

        JsonElement effect = study.At("cells")[0].At("methods", "a", "contrast")[0];
        Assert.Equal("cpu", study.Text("backend"));
        Assert.Equal(0.5, effect.Number("mean"), 0.015);
        Assert.InRange(effect.Number("coverage"), 0.925, 0.975);
    }

    [Fact]
    public void A_term_that_some_of_the_ineligible_lack_is_left_out_with_a_warning()
    {
        List<Dictionary<string, string>> rows = CsvRows.Parse(File.ReadAllText(Fault.File("dropout-ineligible")));
        rows.First(row => row["R"] == "1" && row["Y"] != "NA")["X2"] = "NA";
        string data = scratch.Write(
            "data.csv",
            string.Join('\n', rows.Select(row => string.Join(',', row.Values)).Prepend(string.Join(',', rows[0].Keys)))
        );

        Tool.Run("fit", data, "--model", Fault.File("dropout-ineligible", "model.toml"))
            .Succeeded()
            .Said("warning: Stage 2 (A2): 133 patients", "It leaves out X2 and X2:A1");
    }
}
