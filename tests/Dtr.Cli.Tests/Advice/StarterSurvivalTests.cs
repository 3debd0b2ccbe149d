using System.Globalization;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>From a file with a censored time, under the names and codes of real ones, to the advice.</summary>
public sealed class StarterSurvivalTests : IDisposable
{
    private readonly Consultation study = new();

    public void Dispose() => study.Dispose();

    private string Formulas =>
        string.Join('\n', Regex.Matches(study.Model, "^(main|contrast|propensity) = \".*?\"", RegexOptions.Multiline));

    [Theory]
    [InlineData("time", "status", "1|0", "status", false)]
    [InlineData("time", "status", "2|1", "status == 2", true)]
    [InlineData("futime", "fustat", "1|0", "fustat", false)]
    [InlineData("OS_MONTHS", "OS_STATUS", "1:DECEASED|0:LIVING", "OS_STATUS == '1:DECEASED'", false)]
    [InlineData("days", "cens", "1|0", "cens == 1", true)]
    [InlineData("followup", "censored", "0|1", "censored == 0", true)]
    [InlineData("AVAL", "CNSR", "0|1", "CNSR == 0", false)]
    [InlineData("years", "died", "yes|no", "died == 'yes'", false)]
    [InlineData("weeks", "outcome", "Dead|Alive", "outcome", false)]
    [InlineData("_t", "_d", "1|0", "_d", false)]
    [InlineData("Y", "delta", "1|0", "delta", false)]
    [InlineData("os_time", "died", "1|", "!is.na(died)", true)]
    [InlineData("os_time", "is_living", "0|1", "is_living == 0", true)]
    [InlineData("os_time", "status", "1|-1", "status == 1", true)]
    [InlineData("os_time", "ltfu", "0|1", "ltfu == 0", true)]
    [InlineData("days_to_first_seizure", "had_seizure", "1|0", "had_seizure", false)]
    public void A_time_and_its_event_are_found_and_doubtful_codes_are_asked_about(
        string time,
        string seen,
        string codes,
        string written,
        bool asks
    )
    {
        Outcome init = study.Init(patient => Trial(patient, time, seen, codes), 300, seed: 1);

        Assert.Contains($"\nsurvival = {{ event = \"{written}\", time = \"{time}\", horizon = ", study.Model);
        Assert.Contains("is taken as the event", study.Model);
        Assert.Equal(asks, Consultation.Doubts(init).Any(doubt => doubt.Contains("give --event")));
        Assert.Empty(Consultation.Doubts(study.Fit()));
    }

    [Fact]
    public void Censoring_by_age_gets_a_Cox_model_and_the_rule_is_right()
    {
        Outcome fit = study.InitAndFit(patient => Trial(patient), 1500, seed: 2);

        Assert.Contains("censoring = \"~ age\", cox_to_horizon = true }", study.Model);
        Assert.Empty(Consultation.Doubts(fit));
        Assert.InRange(Threshold(fit, "give old if x < "), -0.25, 0.25);
    }

    [Fact]
    public void Early_dropout_in_one_arm_gets_strata_and_makes_no_false_difference()
    {
        Outcome fit = study.InitAndFit(
            patient =>
            {
                patient.Treat("arm", "0|1", 0);
                string arm = patient.Cells[^1].Value;
                bool leaves = arm == "1" && patient.Happens(-0.5);
                double life = 6 * Math.Exp(patient.Normal());
                double end = leaves ? 0.01 * (1 + patient.Draw(200)) : 5 + (0.01 * patient.Draw(300));
                patient.Record("years", Math.Round(Math.Min(life, end), 2));
                patient.Record("died", life <= end ? 1 : 0);
            },
            1000,
            seed: 11
        );

        Assert.Contains("censoring = \"~ strata(arm)\" }", study.Model);
        Assert.DoesNotContain(Consultation.Doubts(fit), doubt => doubt.Contains("ensoring"));
    }

    [Theory]
    [InlineData("weeks_to_viral_suppression", "suppressed", "minimize")]
    [InlineData("time_to_loss_of_response", "event", "maximize")]
    public void A_recovery_should_come_soon_and_its_loss_late(string time, string seen, string goal)
    {
        study.Init(patient => Trial(patient, time, seen), 200, seed: 12);

        Assert.Contains($"time = \"{time}\"", study.Model);
        Assert.Contains($"\ngoal = \"{goal}\"", study.Model);
    }

    [Fact]
    public void A_code_for_an_unknown_status_is_no_event()
    {
        study.Init(patient => Trial(patient, codes: patient.Draw(20) == 0 ? "9|9" : "1|0"), 200, seed: 13).Said("9 may mean");

        Assert.Contains("event = \"died == 1\"", study.Model);
    }

    [Fact]
    public void Times_that_a_plus_marks_as_censored_are_not_passed_over()
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 60)
            .Select(row => $"{40 + (row % 17)},{row % 2},{row}.5{(row % 3 == 0 ? "+" : "")}");
        File.WriteAllLines(study.Data, ["age,arm,time", .. rows]);

        Assert.Contains("a plus marks censoring, as in '3.5+'", Tool.Run("init", study.Data).Error);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0, false)]
    public void Delayed_entry_draws_a_warning_from_init_and_from_fit(double share, bool warns)
    {
        Outcome init = study.Init(patient => patient.Record("_t0", share * Trial(patient, "_t", "_d").Time), 200, seed: 14);

        Assert.Equal(warns, init.Error.Contains("delayed entry"));
        Assert.Equal(warns, study.Fit().Error.Contains("delayed entry"));
    }

    [Fact]
    public void What_gives_the_outcome_away_is_in_no_formula()
    {
        study
            .Init(
                patient =>
                {
                    (double time, bool died) = Trial(patient, "os_months", "os_event");
                    patient.Cells.InsertRange(
                        0,
                        [
                            ("z", Text(Math.Log(1 + time))),
                            ("chapter", died ? $"{patient.Draw(4)}" : ""),
                            ("age_at_exit", Text(60 + patient.Normal() + (time / 12))),
                            ("early", time < 10 ? "1" : "0"),
                            ("pfs_months", Text(time * (1 + patient.Draw(9)) / 9)),
                            ("pfs_event", died || patient.Happens(0) ? "1" : "0"),
                        ]
                    );
                },
                400,
                seed: 3
            )
            .Said("rather than pfs_months", "kept out of the formulas");

        Assert.Contains("event = \"os_event\", time = \"os_months\"", study.Model);
        Assert.Equal("main = \"~ age + x\"\ncontrast = \"~ x\"\npropensity = \"~ age + x\"", Formulas);
    }

    [Fact]
    public void Dates_of_entry_death_and_last_contact_make_the_time()
    {
        Outcome fit = study.InitAndFit(
            patient =>
            {
                (double time, bool died) = Trial(patient);
                DateOnly start = new DateOnly(2015, 1, 1).AddDays(patient.Draw(900));
                string end = $"{start.AddDays((int)(30 * time)):O}";
                patient.Cells.RemoveRange(patient.Cells.Count - 2, 2);
                patient.Cells.AddRange([
                    ("rand_date", $"{start:O}"),
                    ("death_date", died ? end : ""),
                    ("last_seen", died ? "" : end),
                ]);
            },
            1000,
            seed: 4
        );

        Assert.Contains("time = \"ifelse(is.na(death_date), last_seen, death_date) - rand_date\"", study.Model);
        Assert.InRange(Threshold(fit, "give old if x < "), -0.3, 0.3);
    }

    [Theory]
    [InlineData("")]
    [InlineData("none")]
    public void Those_who_die_before_a_decision_at_a_set_time_are_not_eligible_for_it(string filler)
    {
        Outcome fit = study.InitAndFit(
            patient =>
            {
                double effect = 0.5 * patient.Measure("x") * patient.Treat("A1", "0|1", 0);
                double time = Math.Round(20 * Math.Exp(effect + patient.Normal()), 2);
                double end = 20 + patient.Draw(60);
                string option = patient.Happens(patient.Measure("m")) ? "p" : "q";
                patient.Cells.Add(("A2", time < 6 ? filler : option));
                patient.Record("months", Math.Min(time, end));
                patient.Record("dead", time <= end ? 1 : 0);
            },
            800,
            seed: 5
        );

        Assert.Contains("\neligible = \"months >= 6\"", study.Model);
        Assert.Empty(Consultation.Doubts(fit));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void The_stages_times_are_summed_and_the_time_so_far_tailors_only_if_it_should(bool timingMatters, bool eventByStage)
    {
        Outcome fit = study.InitAndFit(patient => Lines(patient, timingMatters, eventByStage), 1500, seed: 6);

        Assert.Contains("time = \"t1 + ifelse(is.na(t2), 0, t2)\"", study.Model);
        Assert.Contains("accelerated failure time form", study.Model);
        Assert.DoesNotMatch("lines|t2", Formulas);
        Assert.Equal(timingMatters, Regex.IsMatch(Formulas, "contrast = .*t1"));
        Assert.Equal(eventByStage, fit.Error.Contains("that of each patient's last stage"));
        if (!timingMatters)
        {
            Assert.InRange(Threshold(fit, "give 1 if m > "), -0.25, 0.25);
        }
    }

    [Theory]
    [InlineData("--outcome", "time", "status == 2")]
    [InlineData("--outcome", "status", "status == 2")]
    [InlineData("--event", "status == 1", "status == 1")]
    public void A_flag_may_name_the_time_or_the_event(string flag, string value, string written)
    {
        study.Init(patient => WithScore(patient, "2|1"), 300, seed: 7);

        Assert.Contains($"event = \"{written}\", time = \"time\"", Tool.Run("init", study.Data, flag, value).Succeeded().Output);
    }

    [Fact]
    public void An_event_that_is_no_event_is_refused()
    {
        study.Init(patient => Trial(patient), 100, seed: 7);

        Assert.Contains("does not say who had the event", Tool.Run("init", study.Data, "--event", "age").Error);
        Assert.Contains(
            "both a treatment and",
            Tool.Run("init", study.Data, "--event", "arm == 'new'", "--treatment", "arm").Error
        );
    }

    [Fact]
    public void Loss_to_follow_up_beside_a_plain_outcome_is_no_event()
    {
        study.Init(
            patient =>
            {
                Trial(patient, "followup_months", "ltfu");
                patient.Finish(0, "score");
            },
            200,
            seed: 15
        );

        Assert.Contains("\noutcome = \"score\"", study.Model);
    }

    [Fact]
    public void A_plain_outcome_outranks_columns_called_time_and_status()
    {
        study.Init(patient => WithScore(patient, "1|0"), 300, seed: 8);

        Assert.Contains("\noutcome = \"score\"", study.Model);
        Assert.DoesNotContain("survival", study.Model + study.Fit().Error);
    }

    [Theory]
    [InlineData("fit", "years", "time that is censored")]
    [InlineData("fit", "log(years + 1)", "time that is censored")]
    [InlineData("fit", "died", "event of a survival time")]
    [InlineData("compare", "years", "time that is censored")]
    [InlineData("evaluate", "years", "time that is censored")]
    public void Half_of_a_survival_time_as_the_outcome_draws_a_warning_with_a_line_that_works(
        string command,
        string outcome,
        string finding
    )
    {
        study.Init(patient => Trial(patient), 300, seed: 9);
        string regime = Path.ChangeExtension(study.Data, "json");
        Tool.Run("fit", study.Data, "--model", study.ModelPath, "--save", regime).Succeeded();
        string stages = study.Model[study.Model.IndexOf("[[stage]]", StringComparison.Ordinal)..];
        study.Model = $"outcome = \"{outcome}\"\n{stages}";

        string[] extra = command == "evaluate" ? ["--regime", regime] : [];
        Outcome warned = Tool.Run([command, study.Data, "--model", study.ModelPath, .. extra]).Succeeded().Said(finding);

        study.Model = $"{Regex.Match(warned.Error, "survival = {.*?}")}\n{stages}";
        Assert.All(Consultation.Doubts(study.Fit()), doubt => Assert.Contains("Censoring depends on age", doubt));
    }

    [Theory]
    [InlineData("days")]
    [InlineData("died")]
    public void With_everyone_followed_to_the_same_day_either_is_a_sound_outcome(string outcome)
    {
        study.Init(
            patient =>
            {
                patient.Treat("arm", "0|1", 0);
                patient.Record("died", patient.Record("days", Math.Min(28, 1 + patient.Draw(60))) < 28 ? 1 : 0);
            },
            300,
            seed: 10
        );
        Assert.Contains("horizon = 28 }", study.Model);

        study.Model = $"outcome = \"{outcome}\"\n[[stage]]\ntreatment = \"arm\"\npropensity = 0.5\n";

        Assert.Empty(Consultation.Doubts(study.Fit()));
    }

    private static string Text(double value) => value.ToString("0.###", CultureInfo.InvariantCulture);

    private static double Threshold(Outcome fit, string words) =>
        double.Parse(Regex.Match(fit.Output, words + "(\\S+),").Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>The new arm is better where x is above 0, and the old are censored sooner.</summary>
    private static (double Time, bool Died) Trial(
        Patient patient,
        string time = "years",
        string seen = "died",
        string codes = "1|0"
    )
    {
        double age = patient.Measure("age", 60, 10);
        double x = patient.Measure("x");
        double life = 20 * Math.Exp((0.6 * x * patient.Treat("arm", "old|new", 0, 0.5 * x)) + (0.7 * patient.Normal()));
        double end = Math.Min(40 + patient.Draw(20), 60 * Math.Exp((-0.04 * (age - 60)) + patient.Normal()));
        double followed = patient.Record(time, Math.Round(Math.Min(life, end), 2));
        patient.Cells.Add((seen, codes.Split('|')[life <= end ? 0 : 1]));
        return (followed, life <= end);
    }

    private static void WithScore(Patient patient, string codes)
    {
        Trial(patient, "time", "status", codes);
        patient.Finish(0, "score");
    }

    /// <summary>Two lines of treatment. The second's option 1 is better where m is above 0, or else after an early relapse.</summary>
    private static void Lines(Patient patient, bool timingMatters, bool eventByStage)
    {
        bool relapses = patient.Happens(1);
        patient.Record("lines", relapses ? 2 : 1);
        patient.Measure("x");
        patient.Treat("a1", "0|1", 0);
        double first = patient.Record("t1", Math.Round(10 * Math.Exp(0.8 * patient.Normal()), 2));
        if (relapses)
        {
            double m = patient.Measure("m");
            double effect = timingMatters ? Math.Clamp((9 - first) / 6, -1, 1) : 0.6 * m;
            patient.Record(
                "t2",
                Math.Round(15 * Math.Exp((effect * patient.Treat("a2", "0|1", 0)) + (0.3 * patient.Normal())), 2)
            );
        }
        else
        {
            patient.Cells.AddRange([("m", ""), ("a2", ""), ("t2", "")]);
        }

        string died = patient.Happens(1.5) ? "1" : "0";
        patient.Cells.AddRange(
            eventByStage ? [("delta1", relapses ? "1" : died), ("delta2", relapses ? died : "")] : [("died", died)]
        );
    }
}
