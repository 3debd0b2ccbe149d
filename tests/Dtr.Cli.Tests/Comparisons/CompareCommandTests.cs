using System.Text.Json;
using Dtr.Core;
using Dtr.Facade;
using static Dtr.Cli.Tests.SmartFiles;

namespace Dtr.Cli.Tests;

public sealed class CompareCommandTests : IDisposable
{
    private const string NonResponders = Start + "eligible = 'responded == 0'\npropensity = 0.5\n";

    private readonly SmartFiles trial = new();

    public void Dispose() => trial.Dispose();

    [Fact]
    public void Named_regimes_have_the_values_that_evaluate_gives()
    {
        string saved = trial.Scratch.PathOf("learnt.json");
        trial.Run("fit", NonResponders, "--save", saved).Succeeded();
        string rules = Rules("tailored", "ifelse(age > 45, 'drug', 'therapy')", "switch");

        Outcome outcome = trial.Compare(NonResponders, "--regime", saved, "--regime", rules, "--json");

        foreach ((int place, string path) in new[] { saved, rules }.Index())
        {
            JsonElement alone = trial.Run("evaluate", NonResponders, "--regime", path, "--json").Json.At("value");
            JsonElement compared = outcome.Json.At("regimes")[place];
            Assert.Equal(alone.Number("weighted", "estimate"), compared.Number("weighted", "estimate"), 1e-10);
            Assert.Equal(alone.Number("aipw", "estimate"), compared.Number("aipw", "estimate"), 1e-10);
            Assert.Equal(alone.Number("aipw", "se"), compared.Number("aipw", "se"), 1e-10);
        }

        JsonElement pair = outcome.Json.At("differences")[0];
        Assert.Equal(("learnt", "tailored"), (pair.Text("first"), pair.Text("second")));
        Assert.Equal(pair.Number("aipw", "p_value"), outcome.Json.Number("omnibus", "aipw", "p_value"), 1e-10);
        outcome.Said("learnt: The regime was fitted to these same patients");
    }

    [Fact]
    public void Regimes_take_the_names_given()
    {
        string[] two = ["--regime", Rules("a", "drug", "add"), "--regime", Rules("b", "therapy", "add"), "--name", "age < 45"];

        JsonElement pair = trial.Compare(NonResponders, [.. two, "--name", "usual", "--json"]).Json.At("differences")[0];

        Assert.Equal(("age < 45", "usual"), (pair.Text("first"), pair.Text("second")));
        trial.Compare(NonResponders, two).Failed(ExitCode.WrongUsage, "one --name for each");
    }

    [Fact]
    public void One_rule_serves_stages_that_share_a_column_and_twins_count_once()
    {
        const string Second = "ifelse(responded == 1, 'maintain', 'add')";
        JsonElement embedded = trial.Compare(SmartFiles.Model, "--json").Json;
        string twin = Rules("twin", "drug", $"ifelse(first == 'drug', {Second}, ifelse(responded == 1, 'taper', 'switch'))");

        Outcome outcome = trial.Compare(
            SmartFiles.Model,
            ["--regime", Rules("one", "drug", Second), "--regime", twin, "--regime", Rules("other", "therapy", Second), "--json"]
        );

        double[] means = Each(embedded, "regimes", "aipw", "estimate");
        AssertClose([means[0], means[0], means[4]], Each(outcome.Json, "regimes", "aipw", "estimate"));
        Assert.Equal(1, outcome.Said("treat all these patients alike").Json.Number("omnibus", "aipw", "df"));
        Assert.Equal("one twin", Joined(outcome.Json.At("best", "aipw")));
    }

    [Fact]
    public void The_goal_and_the_level_decide_the_set_of_best()
    {
        string[] Best(string model, params string[] flags) =>
            [.. trial.Compare(model, ["--json", .. flags]).Json.At("best", "aipw").EnumerateArray().Select(Joined)];

        Assert.Equal(["drug maintain add"], Best(SmartFiles.Model, "--level", "0.8"));
        Assert.Equal(
            ["drug taper switch", "therapy maintain add", "therapy taper add"],
            Best(SmartFiles.Model.Replace("minimize", "maximize"))
        );
    }

    [Fact]
    public void What_it_does_not_handle_is_refused_by_name()
    {
        string rules = Rules("only", "drug", "add");

        Tool.Run("compare", Example.File("monthly.csv"), "--model", Example.File("monthly.toml"))
            .Failed(2, "more than 64", "--regime");
        trial.Compare(Start + "eligible = 'responded == 0'").Failed(1, "Stage 2 (second)", "needs a propensity");
        trial.Compare(NonResponders + "flexible = 'q'").Failed(1, "flexible Q-function");
        trial.Compare(NonResponders, "--ci", "bootstrap").Failed(2, "--ci");
        trial.Compare(NonResponders, "--regime", rules).Failed(2, "from 2 to 64");
        trial.Compare(NonResponders, "--regime", rules, "--regime", rules).Failed(2, "Two regimes are called");
        trial
            .Compare(NonResponders, "--regime", rules, "--regime", Rules("odd", "drug", "taper"))
            .Failed(1, "Stage 2 (second), rule: odd", "'taper'");
        trial.Run("fit", SmartFiles.Model).Failed(1, "Only 'dtr compare'");
        Result<RegimeComparison> bootstrap = Comparing.Embedded(
            new FitOptions { Intervals = new() { Kind = IntervalKind.Bootstrap } },
            ModelFiles.Load(Example.File("smart.toml")),
            PatientData.Load(Example.File("smart.csv"))
        );
        Assert.Contains("bootstrap intervals", Assert.IsType<Failure<RegimeComparison>>(bootstrap).Problem.Message);
    }

    [Fact]
    public void The_report_draws_the_design_with_its_counts_and_keeps_labels_as_text()
    {
        trial.Set("second", row => row["second"] == "add" ? "<b>add" : row["second"]);
        string path = trial.Scratch.PathOf("report.html");

        trial.Compare(NonResponders, "--report", path).Succeeded();

        string page = File.ReadAllText(path);
        int responders = trial.Rows.Count(row => (row["first"], row["responded"]) is ("drug", "1"));
        int added = trial.Rows.Count(row => (row["first"], row["second"]) is ("therapy", "<b>add"));
        Assert.Matches($"Not randomised again</text><text[^>]*>{responders} patients", page);
        Assert.Matches($"second: &lt;b&gt;add</text><text[^>]*>{added} patients", page);
        Assert.Equal(3, page.Split(">R</text>").Length - 1);
        Assert.Contains("aria-label=\"AIPW means, with 95% intervals\"", page);
        Assert.DoesNotContain("<b>", page);
    }

    private string Rules(string name, string first, string second) =>
        trial.Scratch.Write($"{name}.toml", $"[rules]\nfirst = \"{first}\"\nsecond = \"{second}\"");
}
