using System.Text;

namespace Dtr.Tests;

public class ModelFileTests
{
    private const string Start = "outcome = \"y\"\n[[stage]]\ntreatment = \"a\"\n";
    private const string Scenario = "n = 50\ngenerate = \"y ~ normal(0, 1)\"\n" + Start;

    [Fact]
    public void Every_key_reaches_its_member()
    {
        var model = ModelFile.Parse(
            """
            format = 1
            outcome = "y"
            goal = "Minimise"
            missing = "ipw"
            parameters = { cut = 5 }

            [[stage]]
            treatment = "a"
            options = [0, 2.5, "high"]
            main = "~ x"
            contrast = "~ z"
            propensity = { 2.5 = 0.25, high = "p" }
            eligible = "x > cut"
            variance = "x^2"
            dropout = "~ w"
            flexible = ["main", "propensity"]
            shared = { effect = "(Intercept)" }

            [stage.feasible]
            high = false

            [[stage]]
            treatment = "b"
            q = "k * b"
            start.k = -1e-3
            link = "logit"
            flexible = "q"
            """
        );

        var first = new Stage("a")
        {
            Options = ["0", "2.5", "high"],
            Main = "~ x",
            Contrast = "~ z",
            Propensity = new KnownPropensities([new("2.5", "0.25"), new("high", "p")]),
            Eligible = "x > cut",
            Variance = "x^2",
            Dropout = "~ w",
            Flexible = FlexibleParts.Main | FlexibleParts.Propensity,
            Shared = [new("effect", "(Intercept)")],
            Feasible = [new("high", "FALSE")],
        };
        var second = new Stage("b")
        {
            QFunction = "k * b",
            Start = [new("k", -0.001)],
            Link = Link.Logit,
            Flexible = FlexibleParts.QFunction,
        };
        Assert.Equal(
            new Model("y", [first, second])
            {
                Goal = Goal.Minimize,
                Missing = MissingData.Ipw,
                Parameters = [new("cut", 5)],
            },
            model
        );
    }

    [Fact]
    public void A_propensity_is_a_formula_only_if_it_starts_with_a_tilde()
    {
        static Propensity Of(string value) => ModelFile.Parse($"{Start}propensity = {value}").Stages[0].Propensity.Value;

        Assert.Equal(new EstimatedPropensity("~ x"), Of("\" ~ x\""));
        Assert.Equal(new KnownPropensity("0.5"), Of("0.5"));
        Assert.Equal(new KnownPropensity("expit(x)"), Of("\"expit(x)\""));
    }

    [Theory]
    [InlineData(Start + "contrsat = \"~ x\"", "line 4", "Did you mean 'contrast'")]
    [InlineData(Start + "blip = \"~ x\"", "line 4", "'contrast'")]
    [InlineData(Start + "goal = \"minimize\"", "line 4", "above the first [[stage]]")]
    [InlineData("main = \"~ x\"\n" + Start, "line 1", "below a [[stage]]")]
    [InlineData("goal = \"minimum\"\n" + Start, "line 1", "maximize, minimize")]
    [InlineData("format = 2\nnovelty = 1\n" + Start, "format 2", "Update Dtr")]
    [InlineData("outcome = \"y\"\n[stage]\ntreatment = \"a\"", "line 2", "double brackets")]
    [InlineData("outcome = \"y\"\n[[stages]]\ntreatment = \"a\"", "line 2", "Did you mean 'stage'")]
    [InlineData("outcome = \"y\"\n\n[[stage]]\nmain = \"~ x\"", "line 3", "no treatment")]
    [InlineData("outcome = \"y\"", "m.toml", "no stage")]
    [InlineData("[[stage]]\ntreatment = \"a\"", "m.toml", "no outcome")]
    [InlineData(Start + "main = ~ x", "line 4", "in quotes")]
    [InlineData(Start + "main = \u201C~ x\u201D", "line 4", "straight quotes")]
    [InlineData(Start + "options = c(0, 1)", "line 4", "square brackets")]
    [InlineData(Start + "eligible = \"site == \"north\"\"", "line 4", "single")]
    [InlineData(Start + "propensity = .5", "line 4", "0.5")]
    [InlineData(Start + "treatment = \"b\"", "line 4", "treatment")]
    [InlineData(Start + "main = 3", "line 4", "text in quotes")]
    [InlineData(Start + "main = \"\"", "line 4", "empty")]
    [InlineData(Start + "options = \"a\"", "line 4", "a list")]
    [InlineData(Start + "propensity = [0.5, 0.5]", "line 4", "a table")]
    [InlineData(Start + "start = { k = nan }", "line 4", "finite")]
    [InlineData(Start + "flexible = true", "line 4", "\"q\"")]
    [InlineData(Start + "q = \"k\"\nmain = \"~ x\"", "line 5", "whole Q-function")]
    [InlineData("id,x,y\n1,2,3", "line 1", "swapped")]
    [InlineData("{\"type\": \"dtr-regime\"}", "JSON", "dtr init")]
    [InlineData("[rules]\na = \"1\"", "line 1", "dtr evaluate")]
    public void A_mistake_is_placed_and_explained(string text, string place, string advice) =>
        Assert.Equal(ProblemKind.Model, Refuses(() => ModelFile.Parse(text, "m.toml"), place, advice).Kind);

    [Theory]
    [InlineData("truth = [1, \"2*b\", 3, 4]")]
    [InlineData("truth = [[1, \"2*b\"], [3, 4]]")]
    [InlineData("options = [\"none\", 0.5, \"high\"]\ntruth = { high = [3, 4], 0.50 = [1, \"2*b\"] }")]
    public void Truth_runs_option_by_option(string lines) =>
        Assert.Equal(["1", "2*b", "3", "4"], ScenarioFile.Parse(Scenario + lines).Truth[0]);

    [Theory]
    [InlineData(Scenario + "truth = [[1, 2], [3]]", "same number")]
    [InlineData(Scenario + "truth = { b = [1] }", "needs the stage's 'options'")]
    [InlineData(Scenario + "options = [\"a\", \"b\"]\ntruth = { a = [1] }", "reference")]
    [InlineData(Scenario + "options = [\"a\", \"b\", \"c\"]\ntruth = { b = [1] }", "no list for the option 'c'")]
    [InlineData("n = 2.5\ngenerate = \"y = 1\"\n" + Start, "whole number")]
    [InlineData(Start, "not a scenario")]
    public void A_mistake_in_a_scenario_is_explained(string text, string advice) =>
        Refuses(() => ScenarioFile.Parse(text), advice);

    [Fact]
    public void Rules_are_expressions_by_treatment()
    {
        Assert.Equal([new("A1", "S1 < 250"), new("tx.2", "1")], RulesFile.Parse("[rules]\nA1 = \"S1 < 250\"\ntx.2 = 1"));
        Refuses(() => RulesFile.Parse("A1 = \"1\""), "line 1", "[rules]");
        Refuses(() => RulesFile.Parse(Start), "This is a model");
        Refuses(() => RulesFile.Parse("[rules]"), "no rules");
    }

    [Fact]
    public void A_model_saved_by_Notepad_is_the_same_model()
    {
        byte[] bytes = [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Start.Replace("\n", "\r\n"))];

        Assert.Equal(ModelFile.Parse(Start), ModelFile.Parse(InputFile.ReadText(new MemoryStream(bytes), "m.toml")));
    }

    [Theory]
    [InlineData("x = ", "[")]
    [InlineData("x = ", "{a=")]
    [InlineData(Start + "feasible", ".a")]
    public void Deep_nesting_is_refused(string start, string repeated) =>
        Refuses(() => ModelFile.Parse(start + string.Concat(Enumerable.Repeat(repeated, 100_000)) + " = 1", "m.toml"), "m.toml");

    [Fact]
    public void Any_damage_gives_a_scenario_or_a_problem()
    {
        var random = new Random(1);
        string text = File.ReadAllText(Repository.File("scenarios/two-decision.toml")) + "feasible = { 1 = \"S2 > 0\" }\n";
        const string Letters = "[]{}\"'=.,\n#\\1e-\0";
        int refused = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            int place = random.Next(text.Length - 8);
            string damaged = text.Remove(place, random.Next(8)).Insert(place, Letters[random.Next(Letters.Length)].ToString());
            refused += Results.Catch(() => ScenarioFile.Parse(damaged)) is Failure<Scenario> ? 1 : 0;
        }

        Assert.InRange(refused, 100, 1400);
    }
}
