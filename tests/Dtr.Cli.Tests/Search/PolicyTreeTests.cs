using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class PolicyTreeTests : IDisposable
{
    private const string Tree = "policy-tree";
    private const string Restricted = "feasible = { c = 'x < 1' }";

    private readonly SearchStudy study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void A_tree_loses_less_than_linear_Q_learning_where_the_best_rule_is_a_box()
    {
        static void Box(Patient patient)
        {
            (double x, double z) = (patient.Measure("x"), patient.Measure("z"));
            bool inside = x > -0.5 && z < 0.5;
            patient.Finish(x + (patient.Treat("A", "no|yes", inside ? 1 : 0, 0.7 * x) * (inside ? 2 : -2)));
        }

        study.Of(Box, 600).Model("~ x + z", main: "~ x + z");

        Assert.InRange(study.Lost(Tree, Box), 0, 0.08);
        Assert.InRange(study.Lost("q", Box), 0.25, 1);
    }

    /// <summary>'dtr evaluate' reaches the value by another path, so the best of all its stumps must be the search's.</summary>
    [Theory]
    [InlineData("outcome = 'Y'\nweights = 'w'\ncluster = 'clinic'\ngoal = 'minimize'", "eligible = 'x > -1'")]
    [InlineData("outcome = 'seen'\nmissing = 'ipw'", "dropout = '~ x'")]
    [InlineData("outcome = 'Y > 0'", "link = 'logit'")]
    [InlineData("[survival]\nevent = 'died'\ntime = 'time'\nhorizon = 3", "")]
    public void A_stump_has_the_best_AIPW_value_of_all_stumps(string top, string stage)
    {
        static void Graded(Patient patient)
        {
            (double x, double grade) = (patient.Measure("x"), patient.Record("grade", patient.Draw(3)));
            patient.Record("w", 1 + (9 * patient.Draw(2)));
            patient.Record("clinic", patient.Draw(50));
            patient.Finish(0.2 * patient.Treat("A", "0|1", 0, x) * (grade - 1));
            (double life, double followed) = (Math.Exp(patient.Outcome), Math.Exp(1 + patient.Normal()));
            patient.Record("time", Math.Min(life, followed));
            patient.Record("died", life < followed ? 1 : 0);
            patient.Report("seen", patient.Outcome, patient.Happens(1 + x));
        }

        JsonElement fit = study.Of(Graded, 300).Model("~ grade", top, stage).Save(Tree, "--depth", "1");
        int sign = fit.Text("goal") == "minimize" ? -1 : 1;
        double Value(string regime) => sign * study.Evaluate(regime).Number("value", "aipw", "estimate");

        string[] stumps = ["grade < 0", "grade < 1", "grade < 2", "grade >= 0", "grade >= 1", "grade >= 2"];
        double best = stumps.Max(stump => Value(study.Write("rules.toml", $"[rules]\nA = '{stump}'")));
        Assert.Equal(best, sign * fit.Number("value", "aipw", "estimate"), 1e-10);
        Assert.Equal(best, Value(study.Regime), 1e-10);
    }

    [Fact]
    public void The_words_give_each_patient_what_the_saved_regime_does()
    {
        JsonElement stage = study.Of(ThreeOptions, 500).Model("~ site + seen + sex", stage: Restricted).Save(Tree).Stage(1);
        string[] words = stage.Rule();
        string[] advice = study.Advice();

        Assert.Contains(words, line =>
            line.Contains("site is one of ('east', 'west')") && line.Contains("give c, or a if that is not feasible")
        );
        Assert.Contains(words, line => line.Contains("seen < 2020-"));
        Assert.Equal(advice, CsvRows.Parse(File.ReadAllText(study.Data)).Select(row => TreeReader.Option(words, row)));
        Assert.Equal(advice.Count(option => option == "c"), stage.Number("recommended", "c"));
        Assert.Empty(stage.At("contrast").EnumerateArray());
        Assert.True(stage.At("search", "exact").GetBoolean());
    }

    [Fact]
    public void A_patient_needs_only_what_the_tree_asks_and_a_new_level_gets_no_advice()
    {
        study.Of(ThreeOptions, 500).Model("~ site + scale(x)", stage: Restricted).Save(Tree, "--depth", "1");
        string patients = study.Write("new.csv", "site,x\neast,0\neast,2\nmoon,0\n,0");

        List<Dictionary<string, string>> rows = CsvRows.Parse(Tool.Run("recommend", study.Regime, patients).Succeeded().Output);

        Assert.Equal("c", rows[0]["option"]);
        Assert.Equal("", rows[0]["advantage"]);
        Assert.Contains(rows[1]["option"], (string[])["a", "b"]);
        Assert.Contains("a level that the data did not have", rows[2]["reason"]);
        Assert.Equal("'site' is missing", rows[3]["reason"]);

        study.Model("~ site + sex", stage: Restricted).Save(Tree, "--depth", "1");
        Assert.Equal("c", study.Advice(patients)[0]);
        Assert.DoesNotContain("only feasible", Tool.Run("recommend", study.Regime, patients, "--table").Output);
    }

    [Fact]
    public void The_cross_fitted_value_comes_first_and_the_others_are_marked()
    {
        string report = study.Write("report.html", "");

        Outcome fit = Example
            .Fit("hiv", "--method", Tree, "--depth", "1", "--report", report)
            .Succeeded()
            .Said("Tailoring helps");

        Assert.Matches(
            @"(?s)Rule: give 1 if S1 < \d+, otherwise 0\n.*95% CI\nCross-fitted AIPW .*\nAIPW \(optimistic\)",
            fit.Output
        );
        Assert.DoesNotContain("Contrast", fit.Output);
        Assert.Contains("The rule, a decision tree", File.ReadAllText(report));
    }

    [Fact]
    public void An_approximate_search_says_so_everywhere()
    {
        const string Approximate = "approximate search: a number was split at no more than 3 points";
        string report = study.Write("report.html", "");

        Outcome fit = Example.Fit("hiv", "--method", Tree, "--split-points", "3", "--save", study.Regime, "--report", report);
        JsonElement search = Example.Fit("hiv", "--method", Tree, "--lookahead", "1", "--json").Json.Stage(1).At("search");

        Assert.Contains(Approximate, fit.Succeeded().Said("warning: Stages 1 and 2: The search was approximate").Output);
        Assert.Contains(Approximate, File.ReadAllText(report));
        Assert.Contains("\"exact\": false", File.ReadAllText(study.Regime));
        Assert.False(search.At("exact").GetBoolean());
        Assert.Equal(1, search.Number("lookahead"));
    }

    [Fact]
    public void A_contrast_with_nothing_to_ask_about_draws_a_warning() =>
        study.Of(ThreeOptions, 100).Model("~ 1", stage: Restricted).Fit(Tree).Succeeded().Said("contrast has no covariate");

    [Fact]
    public void No_leaf_is_smaller_than_was_asked()
    {
        static IEnumerable<double> Sizes(JsonElement node) =>
            node.TryGetProperty("n", out JsonElement size)
                ? [size.GetDouble()]
                : [.. Sizes(node.At("yes")), .. Sizes(node.At("no"))];

        Outcome free = Example.Fit("hiv", "--method", Tree, "--json").Said("A leaf of the tree holds only");
        JsonElement large = Example.Fit("hiv", "--method", Tree, "--min-leaf", "100", "--json").Json;

        Assert.InRange(Sizes(free.Json.Stage(2).At("tree", "root")).Min(), 1, 9);
        Assert.InRange(Sizes(large.Stage(2).At("tree", "root")).Min(), 100, 500);
    }

    [Theory]
    [InlineData("q", "--depth", "2", "--depth is for the method policy-tree")]
    [InlineData("owl", "--split-points", "5", "--split-points is for the method policy-tree")]
    [InlineData(Tree, "--ci", "bootstrap", "not Policy tree")]
    [InlineData("owl,policy-tree", "--ci", "m-out-of-n", "not OWL")]
    [InlineData(Tree, "--tree", "2", "(--tree) is for")]
    [InlineData(Tree, "--lookahead", "3", "from 1 to its depth")]
    public void A_flag_that_does_not_apply_is_refused(string method, string flag, string value, string message) =>
        Example.Fit("hiv", "--method", method, flag, value).Failed(2, message);

    [Fact]
    public void Side_by_side_each_method_takes_the_flags_that_apply_to_it()
    {
        JsonElement fits = Example
            .Fit("hiv", "--method", "policy-tree,q", "--depth", "1", "--ci", "bootstrap", "--resamples", "20", "--json")
            .Json.At("fits");

        Assert.Equal(("sandwich", "bootstrap"), (fits[0].Text("ci"), fits[1].Text("ci")));
        Assert.Equal(1, fits[0].Stage(1).Number("search", "depth"));
    }

    [Fact]
    public void A_leaf_too_large_for_any_split_draws_a_warning() =>
        study.Of(ThreeOptions, 100).Model("~ x", stage: Restricted).Fit(Tree, "--min-leaf", "51").Said("No split was possible");

    private static void ThreeOptions(Patient patient)
    {
        string site = ((string[])["north", "south", "east", "west", "mid"])[patient.Draw(5)];
        (double x, int day) = (patient.Measure("x"), patient.Draw(300));
        patient.Cells.Add(("site", site));
        patient.Cells.Add(("seen", new DateOnly(2020, 1, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture)));
        patient.Record("sex", patient.Draw(2));
        bool responds = site is "east" or "west";
        double[] effects = [0, day < 100 ? 6 : -3, responds ? 4 : -4];
        patient.Finish(x + effects[patient.Treat("A", x < 1 ? "a|b|c" : "a|b", 0)]);
    }
}
