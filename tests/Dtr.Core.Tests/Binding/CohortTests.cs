namespace Dtr.Core.Tests;

/// <summary>Who is analysed, and what is said of data or models that cannot be used.</summary>
public class CohortTests
{
    private const double NA = double.NaN;

    private static readonly Table Simple = Generate("X ~ normal(0, 1); A ~ bernoulli(expit(X)); Y ~ normal(X + A*X, 1)", 200);

    private static readonly Table Smart = Generate(
        "X ~ normal(0, 1); A1 ~ bernoulli(0.5); R ~ bernoulli(0.4); Z ~ normal(0, 1); B ~ bernoulli(0.5); Y ~ normal(A1*X + (1 - R)*B*Z, 1)\n"
            + "X2 = ifelse(R, NA, Z); A2 = ifelse(R, NA, B)",
        300
    );

    private static readonly Model Responders = new(
        "Y",
        [
            new Stage("A1")
            {
                Main = "~ X",
                Contrast = "~ X",
                Propensity = Propensity.Known(0.5),
            },
            new Stage("A2")
            {
                Main = "~ X*A1",
                Contrast = "~ X2",
                Propensity = Propensity.Known(0.5),
                Eligible = "R == 0",
            },
        ]
    );

    [Fact]
    public void With_constants_alone_the_contrast_is_the_difference_in_means()
    {
        double Mean(int arm) =>
            Enumerable.Range(0, 200).Where(row => Simple.Number("A", row) == arm).Average(row => Simple.Number("Y", row));

        AssertClose([Mean(1) - Mean(0)], new Model("Y", [new Stage("A")]).FitTo(Simple).Contrasts(), 1e-13);
    }

    [Fact]
    public void Equal_arms_tie_and_the_earliest_option_wins_whatever_the_rounding()
    {
        var random = new Random(1);
        double[] outcomes = [.. Enumerable.Range(0, 30).Select(_ => random.NextDouble())];
        Assert.All(Enumerable.Range(0, 20), _ =>
        {
            int[] order = [.. Enumerable.Range(0, 60)];
            random.Shuffle(order);
            Table data = Table
                .Create([
                    Column.OfNumbers("A", order.Select(row => row / 30 * 1.0)),
                    Column.OfNumbers("Y", order.Select(row => outcomes[row % 30])),
                ])
                .Unwrap();

            Fit fit = new Model("Y", [new Stage("A")]).FitTo(data);

            Assert.Equal([new("0", 60), new LabelCount("1", 0)], fit.Stages[0].Recommended);
            Assert.Equal(["give 0 to everyone"], fit.Stages[0].Rule);
        });
    }

    [Theory]
    [InlineData("")]
    [InlineData("99")]
    [InlineData("none")]
    [InlineData("1")]
    public void Responders_stay_in_the_first_stage_whatever_fills_their_second(string filler)
    {
        string Filled(string column, int row) => Smart.Number("R", row) == 1 ? filler : Smart.Find(column).TextAt(row);

        Fit fit = Responders.FitTo(
            Smart
                .WithTexts("A2", row => Filled("A2", row))
                .WithTexts("X2", row => Smart.Number("R", row) == 1 ? "not seen" : Filled("X2", row)),
            Method.ALearning
        );

        Assert.Equal(Responders.FitTo(Smart, Method.ALearning).Stages, fit.Stages);
        Assert.Equal([300, 300 - (int)Smart.Find("R").Numbers.Sum()], fit.Stages.Select(stage => stage.Patients));
    }

    [Fact]
    public void A_text_filler_among_numbers_is_a_level_for_later_stages()
    {
        Table data = Smart
            .With("A3", row => row % 2)
            .WithTexts("A2", row => Smart.Number("R", row) == 1 ? "none" : Smart.Find("B").TextAt(row) + ".0");

        Fit fit = (Responders with { Stages = [.. Responders.Stages, new Stage("A3") { Main = "~ factor(A2)" }] }).FitTo(data);

        Assert.Equal(300, fit.Sample.Patients);
        Assert.Equal(["(Intercept)", "factor(A2)1", "factor(A2)none"], fit.Stages[2].Main.Select(row => row.Term));
    }

    [Fact]
    public void Options_that_are_never_open_to_one_patient_are_explained_and_fit_once_recoded()
    {
        Table data = Smart.WithTexts("A2", row =>
            (Smart.Number("R", row) == 1 ? "keep" : "rescue") + Smart.Find("B").TextAt(row)
        );
        Model apart = Responders.With(2, _ => new Stage("A2")
        {
            Main = "~ R",
            Feasible = [new("keep0", "R == 1"), new("keep1", "R == 1"), new("rescue0", "R == 0"), new("rescue1", "R == 0")],
        });

        AssertMentions(
            apart.FailsOn(data).Message,
            "'keep0' and 'keep1' are never open to the same patient as 'rescue0' and 'rescue1'",
            "eligible"
        );
        Assert.Equal(
            4,
            Responders.With(2, _ => new Stage("B") { Main = "~ R", Contrast = "~ R" }).FitTo(data).Contrasts().Length
        );
    }

    [Theory]
    [InlineData(NA)]
    [InlineData(99)]
    [InlineData(-1)]
    public void Without_eligible_a_warning_suggests_it(double filler)
    {
        Model model = Responders.With(2, stage => stage with { Eligible = default, Contrast = "~ 1", Propensity = default });

        Fit fit = model.FitTo(Smart.With("A2", row => Smart.Number("R", row) == 1 ? filler : Smart.Number("B", row)));

        Assert.Contains(fit.Notes, note =>
            note.Level == NoteLevel.Warning && note.Message.Contains("Write eligible = \"R == 0\"")
        );
    }

    [Fact]
    public void An_option_that_is_only_ever_forced_takes_no_part_in_the_contrast()
    {
        Model model = Responders.With(2, stage =>
            stage with
            {
                Eligible = default,
                Feasible = [new("continue", "R == 1"), new("x0", "R == 0"), new("x1", "R == 0")],
            }
        );
        Table data = Smart.WithTexts("A2", row => Smart.Number("R", row) == 1 ? "continue" : "x" + Smart.Find("B").TextAt(row));

        Fit fit = model.FitTo(data, Method.ALearning);

        Assert.Equal(Responders.FitTo(Smart, Method.ALearning).Contrasts(), fit.Contrasts());
        Assert.Equal(
            new Treat(2, "A2", "continue", default, []),
            Regimes.Recommend(fit.Regime, History.Empty.With("A1", 1).With("R", 1))
        );
    }

    [Fact]
    public void A_stage_that_nobody_faces_is_skipped_with_a_note()
    {
        Fit firstOnly = (Responders with { Stages = [Responders.Stages[0]] }).FitTo(Smart);
        Table allGivenZero = Smart.With("A2", _ => 0);

        Fit nobodyEligible = Responders.With(2, stage => stage with { Eligible = "R == 2" }).FitTo(Smart);
        Fit noChoice = Responders
            .With(2, stage => stage with { Options = ["0", "1"], Feasible = [new("1", "X > 99")] })
            .FitTo(allGivenZero);

        Assert.All([(nobodyEligible, "nobody is eligible"), (noChoice, "nobody has two feasible options")], one =>
        {
            Assert.Equal(firstOnly.Contrasts(), one.Item1.Contrasts());
            Assert.Equal(0, one.Item1.Stages[1].Patients);
            Assert.Contains(Note.Info($"Stage 2 (A2) is skipped: {one.Item2}."), one.Item1.Notes);
        });
    }

    [Fact]
    public void A_patient_is_dropped_only_for_what_their_own_path_needs_and_by_every_method_alike()
    {
        Table data = Simple
            .With("P", row => row < 3 ? NA : row % 7)
            .With("X", row => row is 2 or 5 ? NA : Simple.Number("X", row))
            .With("spare", row => row < 100 ? NA : 1)
            .With("id", row => row);
        Model model = OneStage(propensity: "~ P") with { Outcome = "ifelse(id < 99, Y, Y*spare)" };

        Assert.All([Method.QLearning, Method.ALearning], method =>
            Assert.Equal(new Sample(195, 5, 0, [new("X", 2), new("P", 3), new("spare", 1)]), model.FitTo(data, method).Sample)
        );
        AssertMentions((model with { Missing = MissingData.Error }).FailsOn(data).Message, "'X' is missing", "patient 3");
    }

    [Fact]
    public void Treatments_and_names_match_in_any_case_but_covariate_levels_stay_apart()
    {
        Table data = Simple
            .WithTexts("A", row => Simple.Number("A", row) == 0 ? "drug"
                : row % 9 == 0 ? "SURGERY"
                : "Surgery")
            .WithTexts("gene", row => row % 2 == 0 ? "Aa" : "aa");

        Fit fit = OneStage(main: "~ x + gene").FitTo(data);

        Assert.Equal(["drug", "Surgery"], fit.Stages[0].Options);
        Assert.Equal(["(Intercept)", "x", "geneAa"], fit.Stages[0].Main.Select(row => row.Term));
        AssertMentions(
            string.Join('\n', fit.Notes),
            "'SURGERY' is taken to be 'Surgery'",
            "'x' is taken to be the column 'X'",
            "'aa' and 'Aa'"
        );
    }

    [Fact]
    public void A_mistyped_treatment_is_named_as_the_likely_cause() =>
        AssertMentions(
            OneStage()
                .FailsOn(Simple.WithTexts("A", row => row == 4 ? "drgu"
                        : Simple.Number("A", row) == 0 ? "drug"
                        : "surgery"))
                .Message,
            "'drgu' is treated as an option",
            "patient 5. Did you mean 'drug'?"
        );

    [Fact]
    public void What_the_reader_guessed_is_told_when_a_column_is_not_found() =>
        AssertMentions(
            OneStage(main: "~ age").FailsOn(Simple with { Notes = [Note.Info("Line 3 is taken as the header.")] }).Message,
            "no column 'age'",
            "Note: Line 3 is taken as the header."
        );

    [Fact]
    public void Numerals_given_as_text_are_levels() =>
        Assert.Equal(
            ["(Intercept)", "site01", "site02"],
            OneStage(main: "~ site").FitTo(Simple.WithTexts("site", row => $"0{row % 3}")).Stages[0].Main.Select(row => row.Term)
        );

    [Fact]
    public void Known_chances_are_rescaled_over_the_feasible_options()
    {
        Model Known(string low, string high) =>
            ReferenceModel("three-arm")
                .With(1, stage => stage with { Propensity = new KnownPropensities([new("low", low), new("high", high)]) });

        Fit design = Known("1/3", "1/3").FitTo(Example("three-arm"), Method.ALearning);
        Fit spelt = Known("ifelse(egfr >= 60, 1/3, 1/2)", "ifelse(egfr >= 60, 1/3, 0)")
            .FitTo(Example("three-arm"), Method.ALearning);

        AssertClose(spelt.Contrasts(), design.Contrasts(), 1e-11);
    }

    [Theory]
    [InlineData("main = '~ X + I(2*X - 1)'", "Stage 1 (A), main|X and I(2 * X - 1) are collinear")]
    [InlineData("main = '~ I(0*X + 0.1)'", "main|I(0 * X + 0.1)")]
    [InlineData("main = '~ X + treated'", "Stage 1 (A)|treated and (Intercept) in the contrast for '1' are collinear")]
    [InlineData("main = '~ factor(id) + X'", "more terms than patients")]
    [InlineData("main = '~ I(X > 99)'", "is 'FALSE' for every patient")]
    [InlineData("main = '~ log(X)'", "log(X) is not a number in generated patient")]
    [InlineData("main = '~ I(1/id)'", "is infinite in generated patient 1")]
    [InlineData("main = '~ lab'", "Column 'lab' holds numbers|patient 8 has '<5'")]
    [InlineData("main = '~ Y'", "'Y', which is the outcome")]
    [InlineData("contrast = '~ X*A'", "contrast|own treatment")]
    [InlineData("contrast = '~ offset(X)'", "belongs in main")]
    [InlineData("options = [0, 1, 2]", "received '2'")]
    [InlineData("options = [0, 2]", "the treatment '1' is not among the options '0' and '2'")]
    [InlineData("eligible = 'treated == 1'", "Every patient received '1'")]
    [InlineData("feasible = { 1 = 'X > 0' }", "'1', is not feasible: X > 0 does not hold")]
    [InlineData("feasible = { 3 = 'X > 0' }", "'3' is not among the options")]
    [InlineData("variance = 'X'", "variance|must be positive")]
    [InlineData("propensity = 1.5", "propensity|outside 0 to 1")]
    [InlineData("propensity = 0", "had a probability of 0")]
    [InlineData("propensity = { 0 = 0.5, 1 = 0.7 }", "sum to 1.2")]
    public void A_bad_model_gets_a_message_that_says_where(string keys, string phrases)
    {
        Table data = Simple
            .With("id", row => row)
            .With("treated", row => Simple.Number("A", row))
            .WithTexts("lab", row => row == 7 ? "<5" : Numerals.Exact(row));

        AssertMentions(Toml($"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\n{keys}").FailsOn(data).Message, phrases.Split('|'));
    }

    [Theory]
    [InlineData("Y*1e200")]
    [InlineData("Y*1e-200")]
    public void An_outcome_whose_square_cannot_be_held_is_refused(string outcome) =>
        Assert.Contains("Rescale it", (OneStage() with { Outcome = outcome }).FailsOn(Simple).Message);

    [Fact]
    public void An_outcome_that_never_varies_is_refused() =>
        AssertMentions(OneStage().FailsOn(Simple.With("Y", _ => 4)).Message, "Stage 1 (A)", "never varies");

    [Theory]
    [InlineData(0)]
    [InlineData(180)]
    public void A_propensity_that_separates_stops_A_learning_and_only_warns_in_Q_learning(int untouched)
    {
        Table data = Simple.With("P", row => row < untouched ? 0 : (2 * Simple.Number("A", row)) - 1);
        Model model = OneStage(propensity: "~ X + P");

        Assert.Equal(FailureCause.Separation, model.FailsOn(data, Method.ALearning).Cause);
        Assert.False(model.FitTo(data).Value.Aipw.HasValue);
        Assert.Contains(model.FitTo(data).Notes, note => note.Message.Contains("separates"));
    }

    [Fact]
    public void Probabilities_near_0_or_1_get_a_warning_with_the_count()
    {
        Table data = Simple
            .With("X", row => row < 2 ? 60 : Simple.Number("X", row))
            .With("A", row => row < 2 ? 1 : Simple.Number("A", row));

        Assert.Contains(OneStage().FitTo(data, Method.ALearning).Notes, note =>
            note.Message.Contains("Positivity is in doubt for 2 patients")
        );
    }

    [Fact]
    public void Q_learning_warns_when_a_later_stage_omits_an_earlier_treatment()
    {
        bool Warns(Model model, Method method) =>
            model.FitTo(Smart, method).Notes.Any(note => note.Message.Contains("A1 and A1:X. Write main"));
        Model omitting = Responders.With(2, stage => stage with { Main = "~ X" });

        Assert.Equal(
            [true, false, false],
            [Warns(omitting, Method.QLearning), Warns(omitting, Method.ALearning), Warns(Responders, Method.QLearning)]
        );
    }
}
