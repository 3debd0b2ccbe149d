using static Dtr.Core.Tests.SurvivalSamples;

namespace Dtr.Core.Tests;

/// <summary>Times and events as real files have them: understood, or refused with what to write.</summary>
public class SurvivalInputTests
{
    private static readonly Estimate[] Expected = KaplanMeier.FitTo(Patients).Effects();

    [Theory]
    [InlineData("yes", "no")]
    [InlineData("Y", "N")]
    [InlineData("Dead", "alive")]
    [InlineData("event", "CENSORED")]
    public void Plain_words_are_understood(string seen, string censored) =>
        Assert.Equal(Expected, KaplanMeier.FitTo(Worded(seen, censored)).Effects());

    [Fact]
    public void How_words_were_read_is_said() =>
        Assert.Contains(KaplanMeier.FitTo(Worded("dead", "alive")).Notes, note => note.Message.Contains("'dead' as the event"));

    [Fact]
    public void Codes_1_and_2_are_asked_about_and_the_answer_works()
    {
        Table data = Patients.With("died", row => 1 + Patients.Number("died", row));

        AssertMentions(KaplanMeier.FailsOn(data).Message, "event = \"died == 2\"", "event = \"died == 1\"", "line");
        Assert.Equal(Expected, KaplanMeier.With(survival => survival with { Event = "died == 2" }).FitTo(data).Effects());
    }

    [Theory]
    [InlineData(1, "Dead", 2, "Alive")]
    [InlineData(0, "dead", 1, "alive")]
    public void Labels_outrank_codes(double seen, string seenLabel, double censored, string censoredLabel) =>
        Assert.Equal(Expected, KaplanMeier.FitTo(Labelled(seen, seenLabel, censored, censoredLabel)).Effects());

    [Fact]
    public void A_label_that_contradicts_its_code_is_asked_about() =>
        Assert.Contains("does not say who had the event", KaplanMeier.FailsOn(Labelled(0, "yes", 1, "no")).Message);

    [Fact]
    public void Other_words_are_asked_about() =>
        Assert.Contains("event = \"died == 'progressed'\"", KaplanMeier.FailsOn(Worded("progressed", "stable")).Message);

    [Theory]
    [InlineData("died", 2, "died is 2 in line 9")]
    [InlineData("died", 0.5, "not plainly yes or no")]
    [InlineData("time", -99, "time is -99 in line 9")]
    public void A_stray_cell_is_named(string column, double value, string phrase) =>
        Assert.Contains(phrase, KaplanMeier.FailsOn(Patients.WithCell(column, 7, value)).Message);

    [Fact]
    public void A_column_named_for_censoring_draws_a_warning()
    {
        Table data = Patients.With("CNSR", row => 1 - Patients.Number("died", row));

        Assert.Contains(
            "event = \"CNSR == 0\"",
            KaplanMeier.With(survival => survival with { Event = "CNSR" }).FitTo(data).Warnings()
        );
        Assert.DoesNotContain("CNSR", KaplanMeier.With(survival => survival with { Event = "CNSR == 0" }).FitTo(data).Warnings());
    }

    [Fact]
    public void A_horizon_beyond_the_follow_up_is_refused_with_the_largest_that_works()
    {
        double longest = Patients.Find("time").Numbers.Max();

        AssertMentions(
            KaplanMeier.With(survival => survival with { Horizon = longest + 0.01 }).FailsOn(Patients).Message,
            $"largest usable horizon is {Numerals.Exact(longest)},"
        );
        Assert.NotEmpty(KaplanMeier.With(survival => survival with { Horizon = longest }).FitTo(Patients).Effects());
    }

    [Fact]
    public void Extreme_weights_draw_a_warning_whose_horizon_has_none()
    {
        Table data = Generate(
            "x ~ normal(0, 1); a ~ bernoulli(0.5); T ~ uniform(0, 10); C ~ uniform(0, 5); time = pmin(T, C); died = T < C",
            2000
        );
        Model model = FirstStage.With(survival => survival with { Horizon = 4.9, Censoring = default });

        string warning = model.FitTo(data).Warnings();

        double advised = Parse(
            System.Text.RegularExpressions.Regex.Match(warning, @"shorter horizon, such as (\d+(\.\d+)?)").Groups[1].Value
        );
        Assert.InRange(advised, 4, 4.6);
        Assert.DoesNotContain("extreme", model.With(survival => survival with { Horizon = advised }).FitTo(data).Warnings());
    }

    [Fact]
    public void Censoring_that_depends_on_a_covariate_is_noticed()
    {
        Model model = Dtr.IO.ModelFile.Read(Repository.File("examples/relapse.toml"));

        Assert.Contains(
            "censoring = \"~ age\"",
            model.With(survival => survival with { Censoring = default }).FitTo(Example("relapse")).Warnings()
        );
        Assert.DoesNotContain("Censoring depends", model.FitTo(Example("relapse")).Warnings());
    }

    /// <summary>One arm loses patients early, and then the study closes for both.</summary>
    [Theory]
    [InlineData("~ a", "write strata(a) in place of a", "~ strata(a)", false)]
    [InlineData("~ x", "cox_to_horizon = true", "~ x", true)]
    public void A_Cox_model_that_the_end_of_the_study_distorts_is_named_and_the_remedy_works(
        string terms,
        string advice,
        string remedy,
        bool toHorizon
    )
    {
        Table data = Generate(
            $"x ~ normal(0, 1); a ~ bernoulli(0.5); T ~ exponential(0.15); lost ~ exponential(0.05*exp({(toHorizon ? "x" : "2*a")})); "
                + "closes ~ uniform(3, 6); time = pmin(T, lost, closes); died = T == time",
            3000
        );
        Model model = FirstStage.With(survival => survival with { Horizon = 3, Censoring = terms });

        Fit remedied = model.With(survival => survival with { Censoring = remedy, CoxToHorizon = toHorizon }).FitTo(data);

        Assert.Contains(advice, model.FitTo(data).Warnings());
        Assert.DoesNotContain("ensoring before", remedied.Warnings());
        Assert.InRange(
            (remedied.Value.Observed.Value - ((1 - Math.Exp(-0.45)) / 0.15)) / remedied.Value.Observed.StandardError.Value,
            -3,
            3
        );
    }

    [Fact]
    public void A_stratum_whose_follow_up_ends_before_the_horizon_is_named() =>
        AssertMentions(
            KaplanMeier.With(survival => survival with { Censoring = "~ strata(clinic)" }).FailsOn(Patients).Message,
            "stratum with clinic = ",
            "largest usable horizon"
        );

    [Fact]
    public void An_event_that_is_1_or_blank_is_asked_about() =>
        Assert.Contains(
            "event = \"!is.na(died)\"",
            KaplanMeier.FailsOn(Patients.With("died", row => Patients.Number("died", row) == 1 ? 1 : double.NaN)).Message
        );

    [Fact]
    public void A_patient_who_died_between_relapse_and_treatment_is_kept_with_a_warning()
    {
        int row = Enumerable
            .Range(0, Patients.RowCount)
            .First(each => Patients.Number("relapsed", each) < Patients.Number("died", each));

        Fit fit = KaplanMeier.FitTo(Patients.WithCell("relapsed", row, 1));

        Assert.Equal(Expected, fit.Effects());
        Assert.Contains("1 uncensored patient reached this decision", fit.Warnings());
    }

    [Fact]
    public void A_patient_who_has_had_the_event_gets_no_advice()
    {
        Regime regime = KaplanMeier.FitTo(Patients).Regime;

        ValueList<Recommendation> advice = Regimes
            .RecommendAll(regime, Csv("x,a,relapsed,z,died\n0,1,1,0,1\n0,1,1,0,0\n0,1,1,0,\n"))
            .Unwrap();

        Assert.Equal([typeof(NoDecision), typeof(GiveDose), typeof(GiveDose)], advice.Select(each => each.GetType()));
    }

    [Fact]
    public void Patients_who_never_reached_a_decision_are_kept_without_eligible()
    {
        Fit fit = KaplanMeier.With(2, stage => stage with { Eligible = default }).FitTo(Patients);

        Assert.Equal(Expected, fit.Effects());
        AssertMentions(fit.Warnings(), "No treatment is recorded", "eligible");
    }

    [Fact]
    public void So_are_those_whose_eligibility_was_never_recorded()
    {
        Fit fit = KaplanMeier.FitTo(Patients.With("relapsed", row => Patients.Number("relapsed", row) == 1 ? 1 : double.NaN));

        Assert.Equal(Expected, fit.Effects());
        Assert.Equal(0, fit.Sample.Dropped);
    }

    [Fact]
    public void A_patient_who_was_censored_between_relapse_and_treatment_is_kept()
    {
        int row = Enumerable
            .Range(0, Patients.RowCount)
            .First(each => Patients.Number("relapsed", each) + Patients.Number("died", each) == 0);

        Assert.Equal(Expected, KaplanMeier.FitTo(Patients.WithCell("relapsed", row, 1)).Effects());
    }

    [Fact]
    public void The_accelerated_form_states_its_assumption_and_notices_a_fixed_end_of_follow_up()
    {
        Table data = Generate("x ~ normal(0, 1); a ~ bernoulli(0.5); T ~ uniform(1, 10); t1 = pmin(T, 7); died = T < 7", 300);
        Model model = Accelerated with { Stages = [Accelerated.Stages[0]] };

        AssertMentions(model.FitTo(data).Warnings(), "fixed end of follow-up", "These data suggest", "restricted mean");
        Assert.DoesNotContain("These data suggest", model.FitTo(data.With("died", row => row % 3 == 0 ? 0 : 1)).Warnings());
    }

    [Fact]
    public void What_does_not_make_a_survival_model_is_refused_by_name()
    {
        int died = Array.IndexOf(Patients.Find("died").Numbers, 1.0);
        (Model Model, Table Data, string Phrase)[] cases =
        [
            (KaplanMeier with { Outcome = "time" }, Patients, "takes the place of outcome"),
            (KaplanMeier with { Missing = MissingData.Ipw }, Patients, "missing = \"ipw\""),
            (KaplanMeier.With(survival => survival with { Horizon = default }), Patients, "no horizon"),
            (KaplanMeier.With(survival => survival with { Horizon = -1 }), Patients, "positive"),
            (KaplanMeier.With(survival => survival with { Horizon = 0.1 }), Patients, "Nobody had the event before"),
            (KaplanMeier.With(survival => survival with { Censoring = "~ relapsed" }), Patients, "known at the start"),
            (KaplanMeier.With(survival => survival with { Censoring = "~ dose" }), Patients, "later treatment"),
            (KaplanMeier.With(1, stage => stage with { Main = "~ time" }), Patients, "part of the survival outcome"),
            (KaplanMeier.With(1, stage => stage with { Time = "t1" }), Patients, "accelerated failure time form"),
            (KaplanMeier, Patients.With("died", _ => 0), "no patient had the event"),
            (Accelerated.With(2, stage => stage with { Time = default }), Patients, "It has no time"),
            (Accelerated.With(1, stage => stage with { Main = "~ t2" }), Patients, "part of the survival outcome"),
            (Accelerated, Patients.WithCell("t1", died, 0).WithCell("t2", died, 0), "time of 0"),
        ];

        Assert.All(cases, each => Assert.Contains(each.Phrase, each.Model.FailsOn(each.Data).Message));
    }

    private static Table Worded(string seen, string censored) =>
        Patients.WithTexts("died", row => Patients.Number("died", row) == 1 ? seen : censored);

    private static Table Labelled(double seen, string seenLabel, double censored, string censoredLabel) =>
        Patients.With(
            Column.OfNumbers("died", Patients.Find("died").Numbers.Select(code => code == 1 ? seen : censored)) with
            {
                ValueLabels = [new(seen, seenLabel), new(censored, censoredLabel)],
            }
        );
}
