using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Models and designs that trip up similar tools.</summary>
public sealed class AwkwardModelTests : IDisposable
{
    private static readonly IEnumerable<int> Rows = Enumerable.Range(0, EditableTrial.Size);

    private readonly EditableTrial trial = new();

    public void Dispose() => trial.Dispose();

    [Theory]
    [InlineData("q")]
    [InlineData("a")]
    [InlineData("dwols")]
    public void One_stage_with_intercepts_alone_gives_the_difference_in_means(string method)
    {
        (trial.First, trial.Second) = ("main = '~ 1'\ncontrast = '~ 1'", null);
        double MeanOf(int arm) => Rows.Where(row => trial["a1", row] == arm).Average(row => trial["y", row]);

        Assert.Equal(MeanOf(1) - MeanOf(0), Assert.Single(trial.FitJson("--method", method).Stage(1).Estimates()), 1e-10);
    }

    [Theory]
    [InlineData("main = '~ 1'", 1, 2)]
    [InlineData("contrast = '~ 1'", 2, 1)]
    public void Either_part_may_be_an_intercept_alone(string change, int mainTerms, int contrastTerms)
    {
        trial.First = change;

        JsonElement stage = trial.FitJson().Stage(1);

        Assert.Equal((mainTerms, contrastTerms), (stage.Terms("main").Length, stage.Terms("contrast").Length));
    }

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-99")]
    [InlineData("none")]
    public void Responders_stay_in_stage_1_whatever_fills_their_second_treatment(string filler)
    {
        trial.Second = "eligible = 'x2 > -1'";
        JsonElement expected = trial.FitJson();
        trial.Set("a2", row => trial["x2", row] > -1 ? trial.Cell("a2", row) : filler);

        JsonElement fit = trial.FitJson();

        Assert.Equal(EditableTrial.Size, fit.Stage(1).Number("n"));
        Assert.Equal(Rows.Count(row => trial["x2", row] > -1), fit.Stage(2).Number("n"));
        Assert.Equal(expected.Stage(1).Estimates(), fit.Stage(1).Estimates());
    }

    [Theory]
    [InlineData("")]
    [InlineData("-99")]
    [InlineData("none")]
    public void Responders_without_eligible_get_a_warning_that_suggests_it(string filler)
    {
        trial.Set("a2", row => trial["x2", row] > -1 ? trial.Cell("a2", row) : filler);

        trial.Fit().Succeeded().Said("warning", "eligible");
    }

    [Theory]
    [InlineData("eligible = 'x2 > 100'")]
    [InlineData("feasible = { 1 = 'only == 1', 0 = 'only == 0' }")]
    public void A_stage_where_nobody_has_a_choice_is_skipped_with_a_note(string change)
    {
        trial.Set("only", row => trial["a2", row]);
        trial.Second = null;
        double[] oneStage = trial.FitJson().Stage(1).Estimates();
        trial.Second = change;

        JsonElement fit = trial.Fit("--json").Said("stage 2", "skipped").Json;

        Assert.Equal(0, fit.Stage(2).Number("n"));
        Assert.Equal(oneStage, fit.Stage(1).Estimates());
    }

    [Fact]
    public void A_treatment_that_was_not_feasible_is_an_error_naming_the_row_and_value()
    {
        trial.Set("a1", row => trial["a1", row] == 1 || row == 40 ? "drug" : "diet");
        trial.Set("open", row => row == 40 ? 0 : 1);
        trial.First = "feasible = { drug = 'open == 1' }";

        trial.Fit().Failed(1, "stage 1", "line 42", "drug", "feasible");
    }

    [Fact]
    public void A_treatment_that_is_not_an_option_is_an_error_naming_the_row_and_value()
    {
        trial.Set("a2", 40, "77");
        trial.Second = "options = [0, 1]";

        trial.Fit().Failed(1, "stage 2", "line 42", "77");
    }

    [Fact]
    public void Options_that_are_numbers_sort_as_numbers()
    {
        trial.Set("a2", row => (row % 3) switch
            {
                0 => 1000,
                1 => 0,
                _ => 200,
            });

        Assert.Equal(["0", "200", "1000"], trial.FitJson().Stage(2).Options());
    }

    [Theory]
    [InlineData("-1", "1")]
    [InlineData("1", "2")]
    [InlineData("1000", "200")]
    [InlineData("usual", "new")]
    public void Recommendations_are_the_same_under_any_relabelling(string zero, string one)
    {
        string Relabel(string label) => label == "0" ? zero : one;
        string[] first = trial.Recommended(1);
        string[] second = trial.Recommended(2);
        trial.Set("a1", row => Relabel(trial.Cell("a1", row)));
        trial.Set("a2", row => Relabel(trial.Cell("a2", row)));

        Assert.Equal(["0", "1"], first.Distinct().Order());
        Assert.Equal(first.Select(Relabel), trial.Recommended(1));
        Assert.Equal(second.Select(Relabel), trial.Recommended(2));
    }

    [Fact]
    public void Eligible_and_a_rule_may_use_a_column_that_no_formula_does()
    {
        trial.Set("ward", row => row % 4 == 0 ? "day" : "night");
        trial.Second = "eligible = 'ward == \"night\"'";

        JsonElement evaluation = trial.Evaluate("[rules]\na1 = 'ward == \"day\"'\na2 = 1").Json;

        Assert.Equal(90, trial.FitJson().Stage(2).Number("n"));
        Assert.Equal(30, evaluation.Stage(1).Number("recommended", "1"));
        Assert.Equal(30, trial.Recommended(2).Count(option => option == ""));
    }

    [Fact]
    public void An_outcome_that_never_varies_is_refused()
    {
        trial.Set("y", _ => 3);

        trial.Fit().Failed(1, "stage", "outcome");
    }

    [Fact]
    public void An_arm_that_nobody_received_is_refused()
    {
        trial.Second = "options = [0, 1, 25]";

        trial.Fit().Failed(1, "stage 2", "25");
    }

    [Fact]
    public void Collinear_terms_are_named()
    {
        trial.Set("twice", row => 2 * trial["x1", row]);
        trial.First = "main = '~ x1 + twice'";

        trial.Fit().Failed(1, "stage 1", "twice", "x1");
    }

    [Fact]
    public void More_terms_than_patients_are_refused()
    {
        trial.Set("row", row => row);
        trial.Second = "eligible = 'row < 6'";

        trial.Fit().Failed(1, "stage 2", "6 patients");
    }

    [Fact]
    public void A_propensity_model_that_separates_is_refused()
    {
        trial.Set("a1", row => trial["x1", row] > 0 ? 1 : 0);
        trial.First = "propensity = '~ x1'";

        trial.Fit("--method", "a").Failed(1, "stage 1", "propensity", "separat");
    }

    [Fact]
    public void Chances_near_0_or_1_get_a_positivity_warning_with_the_count()
    {
        trial.Set("chance", row => row < 17 ? Math.Abs(trial["a1", row] - 0.001) : 0.5);
        trial.First = "propensity = 'chance'";

        trial.Fit("--method", "a").Succeeded().Said("warning", "positivity", "17 patients");
    }

    [Fact]
    public void Dropout_weights_are_1_where_nobody_is_missing()
    {
        JsonElement expected = trial.FitJson();
        (trial.Top, trial.First, trial.Second) = ("missing = 'ipw'", "dropout = '~ x1'", "dropout = '~ x2'");

        JsonElement fit = trial.FitJson();

        Assert.Equal(expected.Stage(1).Estimates(), fit.Stage(1).Estimates(), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(expected.Number("value", "aipw", "se"), fit.Number("value", "aipw", "se"), 1e-12);
    }

    [Theory]
    [InlineData("main = '~ x1 + y'", "'y'")]
    [InlineData("main = '~ x1*a1'", "'a1'")]
    [InlineData("contrast = '~ a2'", "'a2'")]
    [InlineData("propensity = '~ I(y > 0)'", "'y'")]
    [InlineData("eligible = 'a2 == 1'", "'a2'")]
    public void A_formula_cannot_use_what_is_not_known_at_the_decision(string change, string column)
    {
        trial.First = change;

        trial.Fit().Failed(1, "stage 1", column, "known");
    }

    [Fact]
    public void Q_learning_warns_when_a_later_stage_omits_an_earlier_treatment()
    {
        Assert.DoesNotContain("main lacks a1 and", trial.Fit().Error, StringComparison.Ordinal);
        trial.Second = "main = '~ x1 + x2'";

        trial.Fit().Succeeded().Said("warning", "main lacks a1 and a1:x1");
    }

    [Theory]
    [InlineData("main")]
    [InlineData("contrast")]
    [InlineData("propensity")]
    public void Factor_and_I_work_in_any_formula(string part)
    {
        trial.Set("site", row => (row % 3) + 1);
        trial.First = $"{part} = '~ factor(site) + I(x1^2)'";

        Assert.Equal(
            ["(Intercept)", "factor(site)2", "factor(site)3", "I(x1^2)"],
            trial.FitJson("--method", "a").Stage(1).Terms(part)
        );
    }

    [Fact]
    public void A_covariate_near_1e9_gives_the_same_recommendations_as_when_centred()
    {
        trial.Set("x1", row => Math.Round(1000 * trial["x1", row]));
        trial.First = "propensity = '~ x1'";
        string[] expected = [.. trial.Recommended(1), .. trial.Recommended(2)];
        trial.Set("x1", row => 1.7e9 + trial["x1", row]);

        Assert.Equal(expected, trial.Recommended(1).Concat(trial.Recommended(2)));
    }
}
