using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>Responders do well and have a filler for a treatment, so taking it for an option reverses the second rule.</summary>
public sealed class EligibilityTests : IDisposable
{
    private static readonly Dictionary<string, Func<Patient, int, bool>> Responses = new()
    {
        ["a fall of 10 points"] = (patient, _) => Whole(patient, "before", 30, 5) - Whole(patient, "week6", 22, 5) >= 10,
        ["a threshold for each arm"] = (patient, first) => Whole(patient, "score", 20, 4) > (first == 1 ? 20 : 24),
        ["a threshold and a flag"] = (patient, _) => (Whole(patient, "score", 20, 4) > 20) & Flag(patient, "adherent", 0.8),
        ["two flags"] = (patient, _) => Flag(patient, "better", 0.4) & Flag(patient, "adherent", 0.8),
        ["two thresholds"] = (patient, _) => (Whole(patient, "score", 20, 4) > 18) & (Whole(patient, "burden", 20, 4) < 22),
    };

    private readonly Consultation study = new();

    public static TheoryData<string> Names => [.. Responses.Keys];

    public void Dispose() => study.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_response_that_no_single_column_shows_is_found(string name)
    {
        Action<Patient> story = Trial(Responses[name]);

        Outcome fit = study.InitAndFit(story, 800, seed: 1);

        study.RequireNearlyBest(story, fit);
        Assert.Empty(Consultation.Doubts(fit));
    }

    [Fact]
    public void A_flag_to_the_right_of_the_treatment_is_named_and_the_remedy_works()
    {
        Action<Patient> story = Trial((patient, _) => Flag(patient, "improved", -0.4));
        Patient[] patients = Patient.Simulate(story, 800, seed: 1);
        Array.ForEach(patients, patient => patient.Cells.Reverse(patient.Cells.Count - 3, 2));

        study.Init(Patient.Csv(patients)).Said("warning: A2", "improved == 1", "write eligible = \"improved == 0\"");
        study.Fit().Said("write eligible = \"improved == 0\"");
        study.Model += "eligible = \"improved == 0\"\n";

        study.RequireNearlyBest(story, study.Fit());
    }

    [Fact]
    public void A_response_flag_is_found_or_named_in_a_small_trial() => Assert.All(Enumerable.Range(1, 10), seed =>
        {
            study.Init(Trial((patient, _) => Flag(patient, "R", -0.85)), 50, seed);
            Assert.Contains("eligible = \"R == 0\"", study.Model);
        });

    [Theory]
    [InlineData("0", "R", "R == 0")]
    [InlineData("", "R", "R == 0")]
    [InlineData("0", "score", "score <= 20")]
    public void Protocol_deviations_are_named_and_do_not_hide_the_condition(string filler, string column, string eligible)
    {
        Action<Patient> story = Trial(
            (patient, _) => column == "R" ? Flag(patient, "R", -0.4) : Whole(patient, column, 20, 4) > 20,
            filler
        );
        Patient[] patients = Patient.Simulate(story, 800, seed: 1);
        int[] rows =
        [
            .. Enumerable.Range(0, 800).Where(row => patients[row].Cells[^3].Value == (column == "R" ? "1" : "24")).Take(2),
        ];
        Array.ForEach(rows, row => patients[row].Cells[^2] = ("A2", "1"));

        study.Init(Patient.Csv(patients)).Said($"holds for all but 2 patients (line {rows[0] + 2} and line {rows[1] + 2})");

        Assert.Contains($"\neligible = \"{eligible}\"", study.Model);
        study.RequireNearlyBest(story, study.Fit());
    }

    [Theory]
    [InlineData("continue")]
    [InlineData("not re-randomised")]
    public void A_filler_word_that_no_column_explains_is_named(string filler) =>
        study
            .InitAndFit(Trial((patient, _) => patient.Happens(-0.4), filler), 300, seed: 1)
            .Said($"A2 is '{filler}' for some patients", $"'{filler}' is treated as an option, but looks like a filler");

    [Fact]
    public void A_steep_propensity_is_no_threshold() => Assert.All(Enumerable.Range(1, 5), seed =>
        {
            study.Init(
                patient =>
                {
                    patient.Treat("A1", "0|1", 0);
                    patient.Finish(patient.Treat("A2", "0|1", 1, 3 * patient.Measure("x2")));
                },
                1500,
                seed
            );
            Assert.Equal(2, Regex.Count(study.Model, "# eligible = \"CONDITION\""));
        });

    private static double Whole(Patient patient, string name, double mean, double spread) =>
        patient.Record(name, Math.Round(mean + (spread * patient.Normal())));

    private static bool Flag(Patient patient, string name, double logOdds) =>
        patient.Record(name, patient.Happens(logOdds) ? 1 : 0) == 1;

    /// <summary>Any gain of the first treatment through who responds is small beside its own effect.</summary>
    private static Action<Patient> Trial(Func<Patient, int, bool> responds, string filler = "0") =>
        patient =>
        {
            double x1 = patient.Measure("x1");
            int first = patient.Treat("A1", "0|1", x1 < 0 ? 1 : 0);
            patient.Measure("x2");
            bool responded = responds(patient, first);
            if (responded)
            {
                patient.Skip("A2", filler);
            }

            patient.Finish(x1 - (3 * first * x1) + (responded ? 2 : patient.Treat("A2", "0|1", 1)));
        };
}
