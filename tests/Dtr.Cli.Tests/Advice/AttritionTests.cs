using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>Dropout under the default, which drops the incomplete: it is named, and the formula in the warning mends the advice.</summary>
public sealed class AttritionTests : IDisposable
{
    private readonly Consultation study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void Dropout_in_opposite_directions_in_the_two_arms_is_named_and_the_remedy_works()
    {
        Action<Patient> story = Trial((x2, first) => 1 + (1.5 * x2 * (1 - (2 * first))));
        Outcome fit = study.InitAndFit(story, 3000, seed: 1).Said("differ from the others in x2", "dropout = \"~ A1*x2\"");
        (double lost, double atStake) = study.Regret(story, fit);

        Assert.True(lost > 0.5 * atStake);
        study.RequireNearlyBest(story, Remedied(fit));
    }

    [Fact]
    public void Dropout_before_the_second_treatment_is_not_taken_for_eligibility()
    {
        Patient[] patients = Patient.Simulate(Trial((x2, _) => 1 + (2 * x2)), 3000, seed: 1);
        foreach (Patient patient in patients.Where(patient => patient.Cells[^1].Value.Length == 0))
        {
            patient.Cells[^2] = ("A2", "");
        }

        study.Init(Patient.Csv(patients));

        Assert.DoesNotContain("\neligible", study.Model);
        study.RequireNearlyBest(Trial((_, _) => 99), Remedied(study.Fit().Said("dropout = \"~ x2\"")));
    }

    [Fact]
    public void Weights_for_an_ineligible_group_that_is_wholly_lost_are_refused_with_the_cause()
    {
        study.Init(Trial((x2, _) => x2 < -1 ? -99 : 2), 300, seed: 1);
        study.Model =
            study.Model.Replace("missing = \"drop\"", "missing = \"ipw\"", StringComparison.Ordinal)
            + "eligible = 'x2 >= -1'\ndropout = '~ x2'";

        Tool.Run("fit", study.Data, "--model", study.ModelPath)
            .Said("error: Stage 2 (A2)", "Everyone who did not face this decision was lost", "remove eligible");
    }

    [Fact]
    public void Dropout_at_both_ends_of_a_measure_is_named() =>
        study.InitAndFit(Trial((x2, _) => 3.5 - (x2 * x2)), 1500, seed: 1).Said("dropout = \"~ x2 + I(x2^2)\"");

    [Theory]
    [InlineData(0.8, true)]
    [InlineData(3, false)]
    public void A_loss_that_no_column_explains_is_named_if_it_is_large(double logOdds, bool isNamed) =>
        Assert.Equal(
            isNamed,
            study.InitAndFit(Trial((_, _) => logOdds), 500, seed: 1).Error.Contains("are dropped for lack of Y")
        );

    [Fact]
    public void A_dropout_term_that_is_constant_in_its_group_is_not_missed()
    {
        study.Init(
            patient =>
            {
                patient.Treat("A1", "0|1", 0);
                patient.Measure("x2");
                bool responded = patient.Record("R", patient.Happens(0) ? 1 : 0) == 1;
                if (responded)
                {
                    patient.Skip("A2", "");
                }

                patient.Finish(responded ? 0 : patient.Treat("A2", "0|1", 1), isSeen: !responded || patient.Happens(1));
            },
            500,
            seed: 1
        );
        Assert.Empty(Consultation.Doubts(Remedied(study.Fit().Said("differ from the others in R"))));

        study.Model = study.Model.Replace("dropout = \"~ 1\"", "dropout = \"~ R*x2\"", StringComparison.Ordinal);

        Assert.Empty(Consultation.Doubts(study.Fit().Said("modelled apart, on x2.")));
    }

    private static Action<Patient> Trial(Func<double, int, double> logOddsOfStaying) =>
        patient =>
        {
            double x1 = patient.Measure("x1");
            int first = patient.Treat("A1", "0|1", 1);
            double x2 = patient.Measure("x2");
            int second = patient.Treat("A2", "0|1", x1 > 0 ? 1 : 0);
            patient.Finish((0.7 * first) + (2 * x2) + (second * x1), isSeen: patient.Happens(logOddsOfStaying(x2, first)));
        };

    private Outcome Remedied(Outcome warned)
    {
        study.Model =
            study.Model.Replace("missing = \"drop\"", "missing = \"ipw\"", StringComparison.Ordinal)
            + Regex.Match(warned.Error, "dropout = \".*?\"").Value;
        return study.Fit();
    }
}
