namespace Dtr.Tests;

public class ShippedFileTests
{
    [Fact]
    public void The_three_arm_model_is_read_key_for_key()
    {
        var model = ModelFile.Read(Repository.File("tests/data/reference/three-arm/model.toml"));

        var first = new Stage("first")
        {
            Main = "~ age + site",
            Contrast = "~ age",
            Propensity = new EstimatedPropensity("~ age"),
            Options = ["diet", "low", "high"],
            Feasible = [new("high", "egfr >= 60")],
        };
        Assert.Equal(("final", Goal.Minimize, 2), (model.Outcome, model.Goal, model.Stages.Count));
        Assert.Equal(first, model.Stages[0]);
    }

    [Fact]
    public void A_scenario_is_read_and_serves_as_a_model()
    {
        string path = Repository.File("scenarios/two-decision.toml");
        var scenario = ScenarioFile.Read(path);

        Assert.Equal(200, scenario.Patients);
        Assert.StartsWith("S1 ~ bernoulli(0.5)\n", scenario.Generate, StringComparison.Ordinal);
        Assert.Equal(["1", "0.25", "0.5"], scenario.Truth[1]);
        Assert.Equal([new Parameter("beta25", 0), new Parameter("phi25", 0)], scenario.Model.Parameters);
        Assert.Equal(
            scenario.Model with
            {
                Parameters = [.. scenario.Model.Parameters, new("n", scenario.Patients)],
            },
            ModelFile.Read(path)
        );
    }

    [Fact]
    public void The_depression_data_have_numbers_labels_and_gaps()
    {
        var table = DataFile.Read(Repository.File("examples/depression.csv"));

        Assert.Equal(795, table.RowCount);
        Assert.Equal(-0.4444, table.Find("slope0").NumberAt(0));
        Assert.Equal([null, null, "switch"], table.Find("tx2").Texts.Take(3));
    }
}
