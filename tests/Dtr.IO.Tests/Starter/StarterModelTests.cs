namespace Dtr.Tests;

public class StarterModelTests
{
    [Theory]
    [InlineData("hiv", "Y", "A1 A2", "~ S1 + A1 + S2", "~ S2")]
    [InlineData("three-stage", "Y", "A1 A2 A3", "~ X1 + A1 + X2 + A2 + X3", "~ X3")]
    [InlineData("three-arm", "final", "first second", "~ age + site + egfr + first + sbp", "~ sbp")]
    [InlineData("depression", "qids_end", "tx1 tx2", "~ qids_entry + qids_start + slope0 + tx1 + qids_mid + slope1", "~ slope1")]
    public void The_examples_get_the_right_roles_and_fit_as_written(
        string data,
        string outcome,
        string treatments,
        string main,
        string contrast
    )
    {
        var model = FittedStarter(Examples.Data(data)).Model;

        Assert.Equal((outcome, treatments), (model.Outcome, string.Join(' ', model.Stages.Select(stage => stage.Treatment))));
        Assert.Equal((main, contrast), (model.Stages[^1].Main, model.Stages[^1].Contrast));
    }

    [Theory]
    [InlineData("induction_arm", "maintenance_arm")]
    [InlineData("first_line", "second_line")]
    [InlineData("Therapie 1", "Therapie 2")]
    public void Stages_are_found_under_other_names(string first, string second)
    {
        var table = Generate($"x,{first},z,{second},y", (_, draw) => $"{draw(90)},{draw(2)},{draw(90)},{draw(2)},{draw(50)}");

        Assert.Equal([first, second], FittedStarter(table).Model.Stages.Select(stage => stage.Treatment));
    }

    [Fact]
    public void Responders_are_recognised_and_kept()
    {
        var table = Generate("id,x,A1,responded,A2,y", (row, draw) =>
            $"{row},{draw(90)},{draw(2)},{(row % 3 == 0 ? "yes," : $"no,{draw(2)}")},{draw(50)}"
        );

        var fit = FittedStarter(table);

        Assert.Equal("responded == 'no'", fit.Model.Stages[1].Eligible.Value);
        Assert.Equal([300, 200], fit.Stages.Select(stage => stage.Patients));
    }

    [Fact]
    public void A_column_that_cannot_be_fitted_is_left_out()
    {
        var table = Generate("months,years,sex,group,score", (row, draw) => $"{12 * row},{row},{draw(2)},{draw(3)},{draw(50)}");

        var stage = Assert.Single(FittedStarter(table).Model.Stages);

        Assert.Equal(("group", "~ months + sex"), (stage.Treatment, stage.Main));
    }

    [Fact]
    public void Where_the_treatments_stand_together_a_later_measurement_is_kept_out_of_the_first_stage()
    {
        var table = Generate("age,x1,x2,A1,A2,score,arm", (_, draw) =>
            $"{draw(90)},{draw(90)},{draw(90)},{draw(2)},{draw(2)},{draw(50)},{draw(4)}"
        );

        Assert.Equal(["~ age + x1", "~ age + x1 + x2 + A1"], FittedStarter(table).Model.Stages.Select(stage => stage.Main));
    }

    [Fact]
    public void Awkward_names_stay_names()
    {
        var table = Generate("\"age \"\"`\\\",TRUE,first tx,final score", (_, draw) =>
            $"{draw(90)},{draw(90)},{(draw(2) == 0 ? "it's" : "a\u001B\"b")},{draw(50)}"
        );

        var fit = FittedStarter(table, "a\ngoal = \"minimize\"\n.csv");

        Assert.Equal((Goal.Maximize, 3), (fit.Model.Goal, fit.Stages[0].Main.Count));
    }

    [Fact]
    public void Long_data_get_a_stage_for_each_visit()
    {
        var options = new DataFileOptions { LongLayout = new LongLayout("id", "visit") };
        var table = Generate(
            "id,visit,age,x,tx,y",
            (row, draw) => $"{row / 2},{1 + (row % 2)},{row / 6},{draw(90)},{draw(2)},{row / 2 % 17}",
            options
        );

        var model = FittedStarter(table).Model;

        Assert.Equal(("y", "tx_2", "~ age + x_1 + tx_1 + x_2"), (model.Outcome, model.Stages[1].Treatment, model.Stages[1].Main));
    }

    [Fact]
    public void Data_with_no_possible_treatment_or_outcome_say_so()
    {
        Refuses(() => StarterModel.Write(Generate("x,y", (row, draw) => $"{row},{draw(50)}"), "d.csv"), "treatment");
        Refuses(() => StarterModel.Write(Read("x,y\na,b\nc,d\n"), "d.csv"), "outcome");
    }

    private static Fit FittedStarter(Table table, string name = "data.csv") =>
        Learning.Fit(new() { Method = Method.ALearning }, ModelFile.Parse(StarterModel.Write(table, name)), table).Unwrap();

    private static Table Generate(string header, Func<int, Func<int, int>, string> row, DataFileOptions options = null)
    {
        var random = new Random(1);
        return Read(
            string.Join('\n', Enumerable.Range(0, 300).Select(index => row(index, random.Next)).Prepend(header)),
            options
        );
    }
}
