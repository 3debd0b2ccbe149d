using System.Globalization;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>From a file with doses to the dose that is advised.</summary>
public sealed class StarterDoseTests : IDisposable
{
    private readonly Consultation study = new();

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("q")]
    [InlineData("a")]
    [InlineData("dwols")]
    public void A_dose_is_found_by_its_name_and_the_advice_is_near_the_best(string method)
    {
        study.Init(Anticoagulation, 800, seed: 1).Said("warfarin_dose is taken as a dose");
        string regime = Path.ChangeExtension(study.Data, "json");
        Tool.Run("fit", study.Data, "--model", study.ModelPath, "--method", method, "--save", regime).Succeeded();

        List<Dictionary<string, string>> advice = CsvRows.Parse(
            Tool.Run("recommend", regime, study.Data, "--stage", "1").Succeeded().Output
        );
        IEnumerable<double> errors = CsvRows
            .Parse(File.ReadAllText(study.Data))
            .Zip(advice, (patient, own) => Number(own["dose"]) - BestDose(Number(patient["weight"]), Number(patient["variant"])));

        Assert.InRange(errors.Average(Math.Abs), 0, 0.15);
    }

    [Fact]
    public void A_later_main_has_the_earlier_dose_and_its_square()
    {
        study.Init(
            patient =>
            {
                double x = patient.Measure("x");
                double first = patient.Measure("p", 5, 1.5);
                double m = patient.Measure("m");
                patient.Finish((m * patient.Treat("q", "0|1", 0)) - Math.Pow(first - 5 - x, 2));
            },
            600,
            seed: 2
        );

        study.Model = Tool.Run("init", study.Data, "--treatment", "p", "--treatment", "q").Succeeded().Output;

        Assert.Matches(@"\nmain = .* p \+ .*p:x.*I\(p\^2\)", study.Model);
        Assert.Matches(@"give p = (4\.9|5\.0)\d* \+ (0\.9|1\.0)\d*\*x", study.Fit().Output);
    }

    [Fact]
    public void A_bend_that_differs_between_patients_enters_the_curvature()
    {
        study.Init(
            patient =>
            {
                double frail = patient.Record("frail", patient.Draw(2));
                double dose = patient.Measure("dose", 5, 1.5);
                patient.Finish((6 * dose) - ((0.5 + (0.5 * frail)) * dose * dose));
            },
            600,
            seed: 3
        );

        Assert.Contains("curvature = \"~ frail\"", study.Model);
    }

    [Theory]
    [InlineData("0", "'0' for all")]
    [InlineData("999", "'999' for all")]
    [InlineData("none", "'none' for all")]
    [InlineData("", "missing for all")]
    public void Responders_are_kept_out_of_a_later_dose_and_a_model_that_forgets_it_is_told(string filler, string finding)
    {
        Outcome fit = study.InitAndFit(patient => Salvage(patient, filler), 600, seed: 4);

        Assert.Contains("\neligible = \"responded == 0\"", study.Model);
        Assert.Matches(@"give dose2 = (49|50)\.?\d* \+ (9|10)\.?\d*\*m", fit.Output);

        study.Model = Regex.Replace(study.Model, "\neligible = .*", "");
        string error = Tool.Run("fit", study.Data, "--model", study.ModelPath).Error;
        Assert.Matches(filler == "none" ? "'none'" : $"{finding}.*eligible = \"responded == 0\"", error);
    }

    [Fact]
    public void A_zero_that_no_column_explains_draws_a_warning_until_it_is_vouched_for()
    {
        study
            .Init(patient => Salvage(patient, "0", marksResponse: false), 400, seed: 5)
            .Said("dose2 is 0 for", "looks like a filler");
        study.Fit().Said("0 is treated as a dose, but looks like a filler");

        study.Model += "eligible = \"TRUE\"\n";

        Assert.DoesNotContain("filler", study.Fit().Error);
    }

    [Fact]
    public void Doses_that_reach_down_to_zero_are_no_filler()
    {
        Outcome fit = study.InitAndFit(
            patient =>
            {
                patient.Treat("A1", "0|1", 0);
                double m = patient.Measure("m");
                patient.Finish(
                    -Math.Pow(patient.Record("A2", Math.Max(0, Math.Round(3 + (2 * patient.Normal()), 1))) - 3 - m, 2)
                );
            },
            600,
            seed: 6
        );

        Assert.Contains("\ndose = [0, ", study.Model);
        Assert.DoesNotContain("filler", fit.Error);
    }

    [Theory]
    [InlineData("weight", "write dose = [least, greatest]")]
    [InlineData("warfarin_dose", "For a dose, write dose = [least, greatest]")]
    public void Many_numbers_without_dose_are_told_to_write_it(string treatment, string remedy)
    {
        study.Init(Anticoagulation, 300, seed: 7);
        study.Model = $"outcome = \"in_range\"\n[[stage]]\ntreatment = \"{treatment}\"\n";

        Assert.Contains(remedy, Tool.Run("fit", study.Data, "--model", study.ModelPath).Error);
    }

    [Fact]
    public void A_unit_in_the_name_makes_a_dose_and_one_in_the_cells_is_refused()
    {
        study.Init(Patient.Csv(Patient.Simulate(Anticoagulation, 200, seed: 8)).Replace("warfarin_dose", "warfarin_mg"));
        Assert.Contains("treatment = \"warfarin_mg\"", study.Model);

        File.WriteAllText(study.Data, Regex.Replace(File.ReadAllText(study.Data), @"(\d)(,[^,\n]*\n)", "$1 mg$2"));

        Assert.Contains("looks like a dose, but has text", Tool.Run("init", study.Data).Error);
    }

    [Fact]
    public void One_mistyped_dose_is_named_and_chooses_no_term()
    {
        study.Init(Patient.Csv(Patient.Simulate(Anticoagulation, 300, seed: 9)));
        string Stage() => study.Model[study.Model.IndexOf("\nmain", StringComparison.Ordinal)..];
        string clean = Stage();

        study.Init($"{File.ReadAllText(study.Data).TrimEnd()}\n301,80,1,60,405,69\n").Said("405 in line 302");

        Assert.Equal(clean, Stage());
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double BestDose(double weight, double variant) => 5.5 + (0.04 * (weight - 80)) - variant;

    private static void Anticoagulation(Patient patient)
    {
        double weight = patient.Measure("weight", 80, 15);
        double variant = patient.Record("variant", patient.Draw(2));
        patient.Measure("age", 60, 10);
        double dose = patient.Record(
            "warfarin_dose",
            Math.Round(2 * (5 + (0.02 * (weight - 80)) + (1.3 * patient.Normal()))) / 2
        );
        patient.Finish(70 - Math.Pow(dose - BestDose(weight, variant), 2), "in_range");
    }

    private static void Salvage(Patient patient, string filler, bool marksResponse = true)
    {
        double gain = patient.Measure("x") * patient.Treat("tx1", "0|1", 0);
        bool responded = patient.Happens(-0.5);
        patient.Cells.AddRange(marksResponse ? [("responded", responded ? "1" : "0")] : []);
        double m = patient.Measure("m");
        if (responded)
        {
            patient.Skip("dose2", filler);
        }

        patient.Finish(gain - (responded ? 0 : 0.01 * Math.Pow(patient.Measure("dose2", 50 + (5 * m), 10) - 50 - (10 * m), 2)));
    }
}
