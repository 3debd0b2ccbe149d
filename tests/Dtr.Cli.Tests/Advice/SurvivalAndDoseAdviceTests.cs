using System.Globalization;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>From a file and a model with a wrong main to the printed advice, against the truth.</summary>
public sealed class SurvivalAndDoseAdviceTests : IDisposable
{
    private const string Stages = """
        [[stage]]
        treatment = "drug"
        main = "~ marker"
        contrast = "~ marker"
        propensity = "~ marker"
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("[survival]\nevent = 'status'\ntime = 'months'\nhorizon = 30\ncensoring = '~ marker'\n", "", "Time gained")]
    [InlineData("[survival]\nevent = 'seen'\n", "\ntime = 'whole'\ncensoring = '~ marker'", "Ratio of times")]
    public void The_new_drug_is_advised_where_it_lengthens_life(string survival, string stageKeys, string advantage)
    {
        Outcome fit = Fit(Oncology, 4000, survival + Stages + stageKeys);

        double threshold = Number(Regex.Match(fit.Output, @"Rule: give old if marker < (\S+), otherwise new").Groups[1].Value);
        Assert.InRange(threshold, 0.3, 0.7);
        string table = Recommend("marker\n-1\n2", "--table").Output;
        Assert.Matches($"(?s){advantage}.*drug = old.*drug = new", table);
    }

    [Fact]
    public void A_ratio_of_times_is_the_true_one()
    {
        Fit(Oncology, 4000, $"[survival]\nevent = 'seen'\n{Stages}\ntime = 'whole'\ncensoring = '~ marker'");

        Dictionary<string, string> row = CsvRows.Parse(Recommend("marker\n1.5").Output).Single();

        Assert.InRange(Math.Exp(0.6), Number(row["time_ratio_lower"]), Number(row["time_ratio_upper"]));
        Assert.Equal(Math.Exp(Number(row["advantage"])), Number(row["time_ratio"]), 1e-12);
    }

    [Fact]
    public void The_printed_formula_and_the_recommendations_give_the_best_dose()
    {
        Outcome fit = Fit(
            Anticoagulation,
            1500,
            "outcome = 'error'\ngoal = 'minimize'\n[[stage]]\ntreatment = 'mg'\ndose = [2, 9]\nmain = '~ kg'\ncontrast = '~ kg'\npropensity = '~ kg'"
        );

        Match rule = Regex.Match(fit.Output, @"Rule: give mg = (\S+) \+ (\S+)\*kg, held within 2 to 9");
        List<Dictionary<string, string>> rows = CsvRows.Parse(Recommend("kg\n55\n75\n95\n200\nNA").Output);
        Assert.All([55, 75, 95], (kg, row) =>
        {
            Assert.Equal(BestDose(kg), Number(rows[row]["dose"]), 0.4);
            Assert.InRange(
                Number(rows[row]["dose"]),
                Number(rows[row]["dose_lower"]) + 0.01,
                Number(rows[row]["dose_upper"]) - 0.01
            );
            Assert.Equal(Number(rows[row]["dose"]), Number(rule.Groups[1].Value) + (Number(rule.Groups[2].Value) * kg), 0.005);
            Assert.Equal("", rows[row]["few_similar"] + rows[row]["dose_limit"]);
        });
        Assert.Equal(
            ("9", "end_of_range", "kg", "9"),
            (rows[3]["dose"], rows[3]["dose_limit"], rows[3]["outside_range"], rows[3]["few_similar"])
        );
        Assert.Equal(("undetermined", ""), (rows[4]["status"], rows[4]["dose"]));
        Assert.Empty(Consultation.Doubts(fit));
    }

    [Fact]
    public void A_patient_goes_from_one_dose_to_the_next()
    {
        Example.Fit("doses", "--method", "a", "--save", scratch.PathOf("regime.json")).Succeeded();

        List<Dictionary<string, string>> rows = CsvRows.Parse(Recommend("x1,d1,x2,d2\n0,,,\n0,5,1,\n0,5,1,4\n0,5 mg,1,").Output);

        Assert.Equal(
            ["treat d1", "treat d2", "no_decision ", "undetermined "],
            rows.Select(row => $"{row["status"]} {row["treatment"]}")
        );
        Assert.Contains("not a number", rows[3]["reason"]);
    }

    [Theory]
    [InlineData("outcome = 'y'\n[survival]\nevent = 'died'", "takes the place of outcome")]
    [InlineData("[survival]\ntime = 'years'\nhorizon = 5", "survival has no event")]
    [InlineData("[survival]\nevent = 'died'\ntime = 'years'\ntau = 5", "'horizon'")]
    [InlineData("[survival]\nevent = 'died'\ntime = 'years'\nhorizon = 5\ngoal = 'minimize'", "move it above [survival]")]
    [InlineData("[survival]\nevent = 'died'\ntime = 'years'\nhorizon = 1825", "largest usable horizon is 8.9966")]
    public void A_slip_in_the_survival_table_is_explained(string top, string phrase) =>
        Tool.Run(
                "fit",
                Example.File("relapse.csv"),
                "--model",
                scratch.Write("model.toml", top + "\n[[stage]]\ntreatment = 'first'")
            )
            .Failed(1, phrase);

    /// <summary>The new drug lengthens life above a marker of 0.5, which also drives its choice and the censoring.</summary>
    private static void Oncology(Patient patient)
    {
        double marker = patient.Measure("marker");
        int old = patient.Treat("drug", "new|old", best: marker > 0.5 ? 0 : 1, logOdds: -0.7 * marker);
        double life = 12 * Math.Exp((0.3 * Math.Cos(marker)) + (0.6 * (1 - old) * (marker - 0.5)) + (0.5 * patient.Normal()));
        double leaving = 30 * Math.Exp(-0.4 * marker) * -Math.Log((1 + patient.Draw(100_000)) / 100_001.0);
        patient.Record("months", Math.Round(Math.Min(life, leaving), 2));
        patient.Cells.Add(("status", life <= leaving ? "dead" : "alive"));
        patient.Record("whole", Math.Round(life, 2));
        patient.Record("seen", patient.Happens(1 + (0.5 * marker)) ? 1 : 0);
    }

    private static void Anticoagulation(Patient patient)
    {
        double kg = patient.Measure("kg", 75, 12);
        double mg = patient.Measure("mg", 2.5 + (0.035 * kg), 1.1);
        patient.Finish(Math.Pow((kg - 75) / 15, 2) + (0.3 * Math.Pow(mg - BestDose(kg), 2)), "error");
    }

    private static double BestDose(double kg) => 0.5 + (0.06 * kg);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Fit(Action<Patient> story, int patients, string model) =>
        Tool.Run(
                "fit",
                scratch.Write("data.csv", Patient.Csv(Patient.Simulate(story, patients, seed: 1))),
                "--model",
                scratch.Write("model.toml", model),
                "--method",
                "a",
                "--save",
                scratch.PathOf("regime.json")
            )
            .Succeeded();

    private Outcome Recommend(string patients, params string[] flags) =>
        Tool.Run(["recommend", scratch.PathOf("regime.json"), scratch.Write("new.csv", patients), .. flags]).Succeeded();
}
