namespace Dtr.Reports.Tests;

public class FitTextTests
{
    [Fact]
    public void One_method_gets_its_rule_a_full_table_the_counts_and_the_values()
    {
        string[] lines = Pages.Lines(TextReport.Of([Cases.Fits("hiv")[1]], "hiv.csv"));

        Assert.Equal("A-learning on hiv.csv: 1,000 patients, 2 stages", lines[0]);
        Assert.Contains("Rule: give 1 if S1 < 259.6, otherwise 0", lines);
        Assert.Contains("Estimate SE 95% CI p", lines);
        Assert.Equal("(Intercept) 273.9 15.6 (243.3, 304.5) <0.001", lines[Array.IndexOf(lines, "Contrast: 1 against 0") + 1]);
        Assert.Contains("1 369 (36.9%) 87 (8.7%)", lines);
        Assert.Contains("AIPW 1132.17 8.30 (1115.90, 1148.45)", lines);
        Assert.Contains(lines, line =>
            line.StartsWith("Patients with a later contrast that cannot be told from zero: ", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Two_methods_stand_side_by_side_with_their_common_propensity_once()
    {
        string[] lines = Pages.Lines(TextReport.Of(Cases.Fits("depression")));

        Assert.Contains(lines, line => line.Contains("- Q-learning -") && line.Contains("- A-learning -"));
        Assert.Contains("qids_start -0.534 0.041 (-0.615, -0.453) <0.001 -0.540 0.042 (-0.623, -0.457) <0.001", lines);
        Assert.Equal(2, lines.Count(line => line == "Propensity: log odds of switch against augment"));
    }

    [Fact]
    public void A_tree_is_printed_with_its_agreement_and_loss()
    {
        Fit fit = Cases.Fits("bare")[0];
        var young = new DecisionSplit("egfr < 60", new DecisionLeaf("low", 10, 9), new DecisionLeaf("high", 20, 20));
        var root = new DecisionSplit("age < 60", young, new DecisionLeaf("diet", 1, 1));

        string text = TextReport.Of([With(fit, fit.Stages[0] with { Tree = new TreeSummary(root, 30 / 31.0, 0.01234) })]);

        Assert.Contains(
            """
            Tree. Agrees with the rule for 96.8% of patients. Loss of value: 0.0123.
              age < 60?
                yes: egfr < 60?
                       yes: give low (10 patients, 90.0% agree)
                       no:  give high (20 patients, 100.0% agree)
                no:  give diet (1 patient, 100.0% agree)
            """,
            text
        );
    }

    [Fact]
    public void A_bootstrap_reports_its_size_its_back_end_and_its_failures()
    {
        Fit fit = Cases.Fits("bare")[0];
        var resampling = new Resampling(
            1000,
            212,
            0.1,
            [new(FailureCause.Separation, 3), new(FailureCause.EmptyArm, 1)],
            "opencl"
        );

        string text = TextReport.Of([With(fit, fit.Stages[0] with { Resampling = resampling })]);

        Assert.Contains(
            "Bootstrap: 1,000 resamples of m = 212 (alpha = 0.1) on opencl; 4 failed and left out (3 separation, 1 empty arm)",
            string.Join(' ', Pages.Lines(text))
        );
    }

    [Theory]
    [InlineData("missing", "Dropped for missing values: 40 (10.0%) of 400 patients")]
    [InlineData("missing", "Missing, by column: patchy (40)")]
    [InlineData("dropout", "Left the study, and represented by dropout weights: 40 (10.0%) of 400 patients")]
    [InlineData("dropout", "Dropout: log odds of staying")]
    [InlineData("skipped", "Skipped: no patient faced a choice here.")]
    [InlineData("logit", "Main and contrast coefficients are log odds.")]
    [InlineData("flexible", "A flexible learner fits the Q-function, for which there are no coefficients.")]
    [InlineData("twelve shared", "x12 [shared: slope]")]
    [InlineData("twelve shared", "Shared across stages")]
    [InlineData("bootstrap", "90% m-out-of-n bootstrap intervals from 50 resamples")]
    [InlineData("four methods", "Cross-fitted AIPW")]
    [InlineData("three-arm", "Contrast: swap against stay")]
    public void What_is_special_about_a_fit_is_said_in_both_reports(string name, string phrase)
    {
        Assert.Contains(phrase, TextReport.Of(Cases.Fits(name)));
        Assert.Contains(phrase, Pages.Parse(HtmlReport.Of(Cases.Named(name))).Value);
    }

    [Fact]
    public void An_evaluation_sets_the_regime_against_the_care_observed_and_each_sequence()
    {
        Evaluation evaluation = Cases.Evaluation();
        Comparison never = evaluation.Comparisons.Single(each => each.Sequence.Equals(["0", "0"]));

        string[] lines = Pages.Lines(TextReport.Of(evaluation, "rules.toml"));

        Assert.Contains("Stage 1 (A1): 1,000 patients, of whom 665 (66.5%) followed it", lines);
        string[] row = lines[Array.IndexOf(lines, "AIPW (doubly robust)") + 2].Split(' ');
        Assert.Equal(["Always", "0", Digits.Fixed(never.Aipw.Value, 2)], row[..3]);
        Assert.Equal(Digits.Fixed(evaluation.Value.Aipw.Value.Value - never.Aipw.Value, 2), row[4]);
    }

    [Fact]
    public void Every_patient_has_a_row_of_recommendations_with_the_reason_for_none()
    {
        Recommendation[] advice =
        [
            new Treat(
                1,
                "dose",
                "low",
                new Advantage("high", new Estimate(1.694, 0.92, new Interval(-0.117, 3.488), default)),
                ["age"]
            ),
            new Treat(2, "next", "stay", default, []),
            new Undetermined(1, "age is missing"),
            new NoDecision("not eligible"),
        ];

        string[] lines = Pages.Lines(TextReport.Of(advice, 0.9, Column.OfTexts("id", ["a", "b", "c", "d"])));

        Assert.Equal(
            [
                "id Stage Give Advantage 90% CI Over Note",
                "a 1 dose = low 1.69 (-0.12, 3.49) high outside the data's range: age",
                "b 2 next = stay the only feasible option",
                "c 1 undetermined age is missing",
                "d no decision not eligible",
                "",
                "4 patients: 2 with a recommendation, 1 with no decision to make, 1 undetermined.",
                "Outside the range of the data: 1.",
                "",
            ],
            lines
        );
    }

    private static Fit With(Fit fit, StageFit stage) => new(fit.Model, fit.Options, fit.Sample, [stage], fit.Value, fit.Regime);
}
