using System.Text.Json.Nodes;

namespace Dtr.Tests;

public class ResultJsonTests
{
    [Theory]
    [InlineData("linear", "three-arm", Method.ALearning)]
    [InlineData("eligible", "depression", Method.QLearning)]
    public void A_fit_has_every_field_of_the_reference_results(string kind, string reference, Method method)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.File($"tests/data/reference/{reference}/{method.Key()}.json")));
        foreach (var (name, value) in expected["value"].AsObject().ToList())
        {
            expected["value"][name] = new JsonObject { ["estimate"] = (double)value };
        }

        Covers(expected, JsonNode.Parse(ResultJson.Of(Examples.Fit(kind, new() { Method = method }), $"{reference}.csv")));
    }

    [Fact]
    public void Intervals_trees_and_resampling_are_given_in_full()
    {
        var intervals = new IntervalOptions
        {
            Kind = IntervalKind.MOutOfN,
            Resamples = 20,
            Level = 0.9,
        };
        var fit = Examples.Fit(
            "eligible",
            new()
            {
                Intervals = intervals,
                TreeDepth = 1,
                CrossFit = true,
            }
        );

        var json = JsonNode.Parse(ResultJson.Of(fit, null));

        var (stage, written) = (fit.Stages[0], json["stages"][0]);
        var estimate = stage.Contrast[1].Estimate;
        var row = written["contrast"][1];
        Assert.Equal(
            (estimate.Interval.Value.Lower, estimate.Interval.Value.Upper, estimate.PValue.Value),
            ((double)row["lower"], (double)row["upper"], (double)row["p_value"])
        );
        Assert.Equal(("m-out-of-n", 0.9), ((string)json["ci"], (double)json["level"]));
        Assert.Equal(stage.Resampling.Value.Size, (int)written["bootstrap"]["m"]);
        Assert.Equal(stage.NonRegularShare.Value, (double)written["nonregular_share"]);
        Assert.Equal(stage.Tree.Value.Agreement, (double)written["tree"]["agreement"]);
        Assert.Equal(stage.Rule[0], (string)written["rule"][0]);
        Assert.Equal(fit.Value.CrossFittedAipw.Value.Value, (double)json["value"]["cross_fitted_aipw"]["estimate"]);
        Assert.Equal(fit.Notes.Select(note => note.Message), json["notes"].AsArray().Select(note => (string)note["message"]));
        Assert.Null(json["stages"][1]["nonregular_share"]);
    }

    [Fact]
    public void Several_methods_are_a_list_of_the_single_documents()
    {
        Fit[] fits = [Examples.Fit("linear"), Examples.Fit("linear", new() { Method = Method.ALearning })];

        var list = JsonNode.Parse(ResultJson.Of(fits, "d.csv"))["fits"].AsArray();

        Assert.Equal(["q", "a"], list.Select(fit => (string)fit["method"]));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(ResultJson.Of(fits[1], "d.csv")), list[1]));
        Assert.Equal(ResultJson.Of(fits[0], "d.csv"), ResultJson.Of(fits[..1], "d.csv"));
    }

    [Fact]
    public void An_evaluation_lists_its_comparisons()
    {
        var fit = Examples.Fit("eligible");
        var evaluation = Learning.Evaluate(new(), fit.Model, fit.Regime, Examples.Data("depression")).Unwrap();

        var json = JsonNode.Parse(ResultJson.Of(evaluation, "d.csv"));

        Assert.Equal(
            ["observed", "fixed", "fixed", "fixed", "fixed"],
            json["comparisons"].AsArray().Select(row => (string)row["alternative"])
        );
        Assert.Equal(
            evaluation.Comparisons[2].AipwDifference.StandardError.Value,
            (double)json["comparisons"][2]["aipw_difference"]["se"]
        );
        Assert.Equal(evaluation.Stages[1].Followed, (int)json["stages"][1]["followed"]);
    }

    [Fact]
    public void Recommendations_have_the_same_fields_in_CSV_and_JSON()
    {
        var gain = new Estimate(1.5, 0.25, new Interval(-1, 4), 0.1);
        Recommendation[] advice =
        [
            new Treat(2, "tx", "=high", new Advantage("-1", gain), ["age", "x"]),
            new NoDecision("done"),
            new Undetermined(1, "no age, no sex"),
        ];
        var id = Column.OfTexts("patient", ["007", "@b", ""]);
        var csv = new StringWriter();

        RecommendationFile.WriteCsv(advice, id, csv);
        var rows = JsonNode.Parse(RecommendationFile.ToJson(advice, id, []))["recommendations"];

        Assert.Equal(
            """
            row,patient,status,stage,treatment,option,over,advantage,se,lower,upper,outside_range,reason,few_similar
            1,007,treat,2,tx,'=high,-1,1.5,0.25,-1,4,"age; x",,
            2,'@b,no_decision,,,,,,,,,,done,
            3,,undetermined,1,,,,,,,,,"no age, no sex",

            """,
            csv.ToString()
        );
        Covers(
            JsonNode.Parse(
                """{"row": 1, "id": "007", "stage": 2, "option": "=high", "lower": -1, "outside_range": ["age", "x"]}"""
            ),
            rows[0]
        );
        Assert.Null(rows[2]["option"]);
    }

    private static void Covers(JsonNode expected, JsonNode actual)
    {
        switch (expected)
        {
            case JsonObject fields:
                Assert.All(fields, field => Covers(field.Value, actual[field.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual.AsArray().Count);
                Assert.All(items.Index(), item => Covers(item.Item, actual[item.Index]));
                break;
            case JsonValue value when value.TryGetValue(out double number):
                Assert.Equal(number, (double)actual, 1e-4 * Math.Abs(number));
                break;
            default:
                Assert.Equal((string)expected, (string)actual);
                break;
        }
    }
}
