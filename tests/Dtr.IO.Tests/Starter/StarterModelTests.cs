namespace Dtr.Tests;

public class StarterModelTests
{
    [Theory]
    [InlineData("hiv", "Y", "A1 A2", "~ S1 + S2 + I(S2^2) + A1 + A1:S1", "~ S2")]
    [InlineData("three-arm", "final", "first second", "~ age + site + egfr + sbp + first + first:age", "~ sbp + first")]
    [InlineData(
        "depression",
        "ifelse(qids_mid/qids_entry > 0.5, qids_end, qids_mid)",
        "tx1 tx2",
        "~ qids_entry + qids_start + slope0 + qids_mid + slope1 + tx1 + tx1:slope0",
        "~ slope1"
    )]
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
        var table = Generate("months,years,sex,group,score", (row, draw) =>
            $"{12 * (row % 40)},{row % 40},{draw(2)},{draw(3)},{draw(50)}"
        );

        var stage = Assert.Single(FittedStarter(table).Model.Stages);

        Assert.Equal(("group", "~ months + sex"), (stage.Treatment, stage.Main));
    }

    [Fact]
    public void Where_the_treatments_stand_together_a_later_measurement_is_kept_out_of_the_first_stage()
    {
        var table = Generate("age,x1,x2,A1,A2,score,arm", (_, draw) =>
            $"{draw(90)},{draw(90)},{draw(90)},{draw(2)},{draw(2)},{draw(50)},{draw(4)}"
        );

        Assert.Equal(
            ["~ age + x1", "~ age + x1 + x2 + A1 + A1:x1"],
            FittedStarter(table).Model.Stages.Select(stage => stage.Main)
        );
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

        Assert.Equal(("y", "tx_2"), (model.Outcome, model.Stages[1].Treatment));
        Assert.Matches(@"^~ age \+ x_1 \+ x_2 .*tx_1:x_1$", model.Stages[1].Main);
    }

    [Fact]
    public void Data_with_no_possible_treatment_or_outcome_say_so()
    {
        Refuses(() => Starter(Generate("x,y", (row, draw) => $"{row},{draw(50)}")), "treatment");
        Refuses(() => Starter(Read("x,y\na,b\nc,d\n")), "outcome");
    }

    [Theory]
    [InlineData("visit_date", "a date")]
    [InlineData("score_baseline", "a baseline measure")]
    [InlineData("y0", "a baseline measure")]
    [InlineData("serial", "an identifier")]
    public void What_is_no_outcome_is_passed_over_or_taken_with_a_warning(string name, string disguise)
    {
        string Cell(int row, Func<int, int> draw) => name == "serial" ? $"{7 * row}" : $"{draw(900)}";
        var beside = Generate($"arm,score,{name}", (row, draw) => $"{draw(2)},{draw(50)},{Cell(row, draw)}");
        var alone = Generate($"arm,{name}", (row, draw) => $"{draw(2)},{Cell(row, draw)}");

        Assert.Equal("score", Starter(beside).Model.Outcome);
        Assert.Contains(Starter(alone).Notes, note =>
            note.Level == NoteLevel.Warning && note.Message.Contains($"looks like {disguise}")
        );
    }

    [Fact]
    public void Named_roles_replace_the_guesses()
    {
        var table = Generate("p,q,r,s,t,u", (_, draw) => $"{draw(90)},{draw(2)},{draw(90)},{draw(3)},{draw(50)},{draw(50)}");
        var known = new StarterOptions
        {
            Outcome = "t",
            Treatments = ["q", "s"],
            Goal = Goal.Minimize,
        };

        StarterModel told = StarterModel.Of(table, known);

        Assert.Equal(2, Starter(table).Notes.Count(note => note.Level == NoteLevel.Warning));
        Assert.Empty(told.Notes);
        Assert.Equal(("t", Goal.Minimize, "~ p + r + q + q:p"), (told.Model.Outcome, told.Model.Goal, told.Model.Stages[1].Main));
        Refuses(() => StarterModel.Of(table, known with { Outcome = "tt" }), "--outcome", "Did you mean 't'");
        Refuses(() => StarterModel.Of(table, known with { Treatments = ["q", "q"] }), "named twice");
        Refuses(
            () => StarterModel.Of(Generate("p,t", (row, draw) => $"arm {row},{draw(50)}"), known with { Treatments = ["p"] }),
            "from 2 to 50"
        );
    }

    [Fact]
    public void The_terms_are_few_enough_for_the_patients_and_keep_the_confounder()
    {
        string names = string.Join(',', Enumerable.Range(1, 30).Select(column => $"v{column}"));
        var table = Generate($"{names},A,y", (_, draw) =>
            {
                int[] values = [.. Enumerable.Range(0, 30).Select(_ => draw(90))];
                return $"{string.Join(',', values)},{(draw(90) < values[2] ? 1 : 0)},{values[2] + draw(50)}";
            })
            .Take([.. Enumerable.Range(0, 80)]);

        StageFit stage = FittedStarter(table).Stages[0];

        Assert.InRange(stage.Main.Count + stage.Contrast.Count, 5, 8);
        Assert.Contains(stage.Main, row => row.Term == "v3");
        Assert.Contains(stage.Propensity, row => row.Term == "v3");
    }

    [Fact]
    public void An_option_that_some_patients_never_get_is_made_infeasible_for_them() =>
        Assert.Equal([new OptionExpression("high", "egfr >= 60")], Starter(Examples.Data("three-arm")).Model.Stages[0].Feasible);

    [Fact]
    public void A_filler_that_no_column_explains_is_not_listed_as_an_option()
    {
        StarterModel starter = Starter(
            Generate("x,A1,A2,y", (_, draw) => $"{draw(90)},{draw(2)},{(draw(3) == 0 ? 9 : draw(2))},{draw(50)}")
        );

        Assert.Empty(starter.Model.Stages[1].Options);
        Assert.Contains(starter.Notes, note => note.Message.Contains("'9' for some patients, which looks like a filler"));
    }

    private static StarterModel Starter(Table table) => StarterModel.Of(table, new StarterOptions());

    private static Fit FittedStarter(Table table, string name = "data.csv") =>
        Learning
            .Fit(
                new() { Method = Method.ALearning },
                ModelFile.Parse(StarterText.Write(Starter(table), table with { Source = name })),
                table
            )
            .Unwrap();

    private static Table Generate(string header, Func<int, Func<int, int>, string> row, DataFileOptions options = null)
    {
        var random = new Random(1);
        return Read(
            string.Join('\n', Enumerable.Range(0, 300).Select(index => row(index, random.Next)).Prepend(header)),
            options
        );
    }
}
