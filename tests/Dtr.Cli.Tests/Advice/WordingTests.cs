using System.Text.Json;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

public sealed class WordingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("band", @"^give 1 if [\d.]+ < vl < [\d.]+, otherwise 0")]
    [InlineData("set", "^give 1 if visits = 10 or visits = 11, otherwise 0")]
    [InlineData("boundary", "^give 1 if age >= 65, otherwise 0")]
    [InlineData("rounding", @"^give 1 if .*\*year\^2 .* > 0, otherwise 0$")]
    public void The_words_agree_with_recommend_for_every_fitted_patient(string model, string pattern)
    {
        string data = Fault.File("rule-words");
        string regime = scratch.PathOf("regime.json");

        string[] rule = Tool.Run("fit", data, "--model", Fault.File("rule-words", $"{model}.toml"), "--save", regime, "--json")
            .Json.Stage(1)
            .Rule();

        string[] advice =
        [
            .. CsvRows.Parse(Tool.Run("recommend", regime, data, "--stage", "1").Output).Select(row => row["option"]),
        ];
        Assert.Matches(pattern, Assert.Single(rule));
        Assert.Equal(advice, Enumerable.Range(0, advice.Length).Select(new RuleReader(rule, PatientData.Load(data)).Option));
        Assert.Equal(rule, RegimeFiles.Load(regime).Rules[0].Words);
    }

    [Fact]
    public void A_rule_with_no_true_short_wording_says_so()
    {
        string[] rule = Tool.Run("fit", Fault.File("rule-words"), "--model", Fault.File("rule-words", "spline.toml"), "--json")
            .Json.Stage(1)
            .Rule();

        Assert.Matches("depends on x and z .* no short wording .*'dtr recommend'.*--tree", Assert.Single(rule));
    }

    [Fact]
    public void A_threshold_on_a_date_is_a_date()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 200)
            .Select(day =>
                FormattableString.Invariant(
                    $"{new DateOnly(2020, 1, 1).AddDays(day / 2):yyyy-MM-dd},{day % 2},{day % 2 * ((day / 2) - 59.5)}"
                )
            );
        string data = scratch.Write("data.csv", string.Join('\n', rows.Prepend("enrolled,A,Y")));
        string model = scratch.Write(
            "model.toml",
            "outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '~ enrolled'\ncontrast = '~ enrolled'"
        );

        Assert.Equal(
            ["give 1 if enrolled >= 2020-03-01, otherwise 0"],
            Tool.Run("fit", data, "--model", model, "--json").Json.Stage(1).Rule()
        );
    }

    [Fact]
    public void A_leaf_states_its_fallback_and_is_scored_with_it()
    {
        string regime = scratch.PathOf("regime.json");
        JsonElement tree = Example
            .Fit("three-arm", "--method", "a", "--tree", "1", "--save", regime, "--json")
            .Json.Stage(1)
            .At("tree");

        Table patients = PatientData.Load(Example.File("three-arm.csv"));
        List<Dictionary<string, string>> advice = CsvRows.Parse(
            Tool.Run("recommend", regime, Example.File("three-arm.csv"), "--stage", "1").Output
        );
        double Agreement(string condition)
        {
            var reader = new RuleReader([$"give high if {condition} & egfr >= 60, otherwise low"], patients);
            return Enumerable.Range(0, patients.RowCount).Average(row => reader.Option(row) == advice[row]["option"] ? 1 : 0);
        }

        // Scoring the infeasible as diet leads to a cut at 58. With the fallback in the search too, the cut is the rule's own.
        Assert.Equal(0.9125, Agreement("age < 58"), 1e-12);
        Assert.Equal((1, 1, 0), (Agreement(tree.Text("root", "condition")), tree.Number("agreement"), tree.Number("loss")));
        Assert.Equal(("high", "low"), (tree.Text("root", "yes", "option"), tree.At("root", "yes", "fallbacks")[0].GetString()));
        Assert.Contains(
            "give high, or low if that is not feasible",
            Example.Fit("three-arm", "--method", "a", "--tree", "1").Output
        );
    }
}
