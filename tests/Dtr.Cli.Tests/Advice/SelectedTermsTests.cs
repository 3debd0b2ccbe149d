using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>From a file with many covariates and <c>select = "lasso"</c> to the printed advice.</summary>
public sealed class SelectedTermsTests : IDisposable
{
    private const string TwoStages = """
        n = 200
        outcome = "y"
        generate = '''
        x1 ~ normal(0, 1); x2 ~ normal(0, 1); x3 ~ normal(0, 1)
        a1 ~ bernoulli(0.5); z ~ normal(0, 1); a2 ~ bernoulli(expit(z / 2))
        y ~ normal(x1 + 2*a1*x2 + a2*(3 + z), 1)
        '''
        [[stage]]
        treatment = "a1"
        main = "~ starts_with('x')"
        contrast = "~ starts_with('x')"
        propensity = 0.5
        truth = [0, 0, 2, 0]
        FIRST
        [[stage]]
        treatment = "a2"
        main = "~ a1 * starts_with('x') + z"
        contrast = "~ z + x1"
        propensity = "~ z + x1"
        truth = [3, 1, 0]
        SECOND
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_rule_reads_only_the_markers_that_tailor()
    {
        // The file's treatment effect is 1.2 * (m7 - m42 + m88).
        (string regime, string report, string patients) = (
            scratch.PathOf("regime.json"),
            scratch.PathOf("report.html"),
            scratch.Write("new.csv", "m7,m42,m88\n1,-1,0\n0,0,-1\n")
        );

        Outcome fit = Example.Fit("markers", "--method", "a", "--save", regime, "--report", report).Succeeded();
        List<Dictionary<string, string>> advice = CsvRows.Parse(Tool.Run("recommend", regime, patients).Succeeded().Output);

        Assert.Matches(@"Rule: give new if \S+ \+ \S+\*m7 - \S+\*m42 \+ \S+\*m88 > 0", fit.Output);
        Assert.Matches(@"Contrast: 3 of 100 terms\n( +m(7|42|88) +yes +(9\d|100)%\n){3}", fit.Output);
        Assert.Equal(["new", "usual"], advice.Select(row => row["option"]));
        Assert.All(advice, row => Assert.Equal(("", ""), (row["lower"], row["upper"])));
        Assert.Contains("Contrast: 3 of 100 terms", File.ReadAllText(report));
    }

    [Fact]
    public void Only_what_does_not_rest_on_the_selection_has_an_interval()
    {
        JsonElement late = Fit(Scenario(first: false, second: true));
        JsonElement early = Fit(Scenario(first: true, second: false));

        Assert.Equal(
            [
                "gain",
                "stage 1 split_sample_contrast",
                "stage 2 split_sample_contrast",
                "value cross_fitted_aipw",
                "value cross_fitted_ipw",
                "value cross_fitted_weighted",
                "value observed",
            ],
            WithErrors(late)
        );
        Assert.Equal(
            ["stage 1 split_sample_contrast", "stage 2 contrast", "stage 2 main", "stage 2 propensity"],
            WithErrors(early).Where(place => place.StartsWith("stage", StringComparison.Ordinal))
        );
        JsonElement candidate = early.Stage(1).At("selection", "contrast")[1];
        Assert.Equal(("x2", true, 1), (candidate.Text("term"), candidate.At("kept").GetBoolean(), candidate.Number("share")));
        JsonElement slope = early.Stage(1).At("split_sample_contrast").EnumerateArray().Single(row => row.Text("term") == "x2");
        Assert.InRange(2, slope.Number("lower"), slope.Number("upper"));
    }

    [Fact]
    public void A_given_regimes_weighted_value_keeps_its_interval_unless_a_propensity_is_selected()
    {
        string rules = scratch.Write("rules.toml", "[rules]\na1 = 'x2 > 0'\na2 = '1'\n");
        JsonElement Evaluate(string model) =>
            Tool.Run("evaluate", Data(model), "--model", model, "--regime", rules, "--json").Json;

        string[] always = ["value cross_fitted_aipw", "value cross_fitted_ipw", "value cross_fitted_weighted", "value observed"];

        Assert.Equal(always, Values(Evaluate(Scenario(first: false, second: true))));
        Assert.Equal(["value ipw", "value weighted"], Values(Evaluate(Scenario(first: true, second: false))).Except(always));

        static IEnumerable<string> Values(JsonElement document) =>
            WithErrors(document).Where(place => place.StartsWith("value", StringComparison.Ordinal));
    }

    [Fact]
    public void Q_learning_says_when_main_offers_no_way_to_an_earlier_effect()
    {
        string model = Scenario(first: false, second: true);
        string partial = File.ReadAllText(model)
            .Replace("a1 * starts_with('x')", "a1 * columns(x1, x2)", StringComparison.Ordinal);

        // a1:x1 is idle, so the lasso leaves it out, but it is offered.
        Tool.Run("fit", Data(model), "--model", scratch.Write("partial.toml", partial)).Succeeded().Said("main lacks a1:x3.");
    }

    [Fact]
    public void Each_replicate_selects_afresh_and_counts_a_term_left_out_as_0()
    {
        string estimates = scratch.PathOf("estimates.csv");

        Tool.Run(
                "simulate",
                Scenario(first: true, second: true),
                "--methods",
                "a",
                "--replicates",
                "8",
                "--value-patients",
                "100",
                "--estimates",
                estimates
            )
            .Succeeded();

        ILookup<string, double> first = CsvRows
            .Parse(File.ReadAllText(estimates))
            .Where(row => row["stage"] == "1")
            .ToLookup(row => row["term"], row => double.Parse(row["estimate"], CultureInfo.InvariantCulture));
        Assert.Equal(8, first["x2"].Count(estimate => Math.Abs(estimate - 2) < 0.6));
        Assert.InRange(first["x3"].Count(estimate => estimate == 0), 5, 8);
    }

    [Theory]
    [InlineData("fit --ci bootstrap", "does not combine with bootstrap intervals")]
    [InlineData("fit --method regret", "Selection by the lasso is for")]
    [InlineData("fit --method policy-tree", "Selection by the lasso is for")]
    [InlineData("compare", "does not combine with comparing regimes")]
    public void What_would_ignore_the_selection_is_refused(string command, string phrase)
    {
        string model = Scenario(first: true, second: false);
        string[] words = command.Split(' ');

        Outcome outcome = Tool.Run([words[0], Data(model), "--model", model, .. words[1..]]);

        Assert.NotEqual(0, outcome.ExitCode);
        outcome.Failed(outcome.ExitCode, phrase);
    }

    /// <summary>Every place in a document that has a standard error, an interval or a p-value.</summary>
    private static IEnumerable<string> WithErrors(JsonElement document)
    {
        IEnumerable<(string Prefix, JsonElement Parent)> groups =
        [
            ("value ", document.At("value")),
            .. document.At("stages").EnumerateArray().Select(stage => ($"stage {stage.Number("stage")} ", stage)),
        ];
        return groups
            .SelectMany(group => group.Parent.EnumerateObject().Select(field => (Name: group.Prefix + field.Name, field.Value)))
            .Concat(
                document
                    .EnumerateObject()
                    .Where(field => field.Name is not ("value" or "stages"))
                    .Select(field => (field.Name, field.Value))
            )
            .Where(field => Regex.IsMatch(field.Value.GetRawText(), @"""(se|lower|upper|p_value)"": *[-\d]"))
            .Select(field => field.Name)
            .Order(StringComparer.Ordinal);
    }

    private JsonElement Fit(string model) => Tool.Run("fit", Data(model), "--model", model, "--method", "a", "--json").Json;

    private string Data(string scenario) => scratch.Write("data.csv", Tool.Run("generate", scenario).Succeeded().Output);

    private string Scenario(bool first, bool second) =>
        scratch.Write(
            $"scenario-{first}-{second}.toml",
            TwoStages
                .Replace("FIRST", first ? "select = 'lasso'" : "", StringComparison.Ordinal)
                .Replace("SECOND", second ? "select = 'lasso'" : "", StringComparison.Ordinal)
        );
}
