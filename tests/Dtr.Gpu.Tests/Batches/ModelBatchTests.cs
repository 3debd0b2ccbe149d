namespace Dtr.Gpu.Tests;

public sealed class ModelBatchTests
{
    private static readonly Model OneStage = new(
        "y",
        [
            new Stage("a")
            {
                Options = ["old", "new", "both"],
                Main = "~ x",
                Contrast = "~ x",
            },
        ]
    );

    [SkippableTheory]
    [InlineData(Method.QLearning, Backend.Cpu)]
    [InlineData(Method.ALearning, Backend.Cpu)]
    [InlineData(Method.Dwols, Backend.Cpu)]
    [InlineData(Method.ALearning, Backend.OpenCL)]
    public void Each_data_set_gets_the_coefficients_of_a_single_fit(Method method, Backend backend)
    {
        ScenarioCell cell = Replicates.BuiltIn("two-decision");
        Table[] tables =
        [
            .. Enumerable.Range(1, 6).Select(i => cell.Generate(3, (uint)i).Take([.. Enumerable.Range(0, cell.Patients - i)])),
        ];
        using var solver = new BatchSolver(
            new() { Backend = backend, Device = backend == Backend.Cpu ? 0 : OpenCLDevice.Require().Index }
        );

        ModelBatch batch = solver.Fit(method, cell.ReplicateModel, tables).Unwrap();

        Assert.Equal((backend, tables.Length), (batch.Backend, batch.Count));
        Assert.All(batch, (estimate, index) => AssertSameAsFit(method, cell.ReplicateModel, tables[index], estimate));
    }

    [Fact]
    public void A_data_set_that_cannot_be_fitted_has_a_status_and_spoils_no_other()
    {
        Table sound = Trial(row => Math.Sin(row), row => row % 3);
        Table[] tables =
        [
            Table.Create(sound.Columns.Skip(1)).Unwrap(),
            sound,
            Trial(_ => 1, row => row % 3),
            Trial(row => row, row => row % 2),
            Trial(row => row, row => row % 4),
            Trial(row => row < 2 ? double.NaN : Math.Sin(row), row => row % 3),
        ];
        using var solver = new BatchSolver();

        ModelBatch batch = solver.Fit(Method.QLearning, OneStage, tables).Unwrap();

        Assert.Equal(
            [
                FailureCause.InvalidValue,
                FailureCause.None,
                FailureCause.SingularDesign,
                FailureCause.EmptyArm,
                FailureCause.InvalidValue,
                FailureCause.None,
            ],
            batch.Select(estimate => estimate.Status)
        );
        Assert.Contains("'x'", batch[0].Notes[^1].Message, StringComparison.Ordinal);
        Assert.Contains("'neither'", batch[4].Notes[^1].Message, StringComparison.Ordinal);
        Assert.Empty(batch[2].Contrast);
        AssertSameAsFit(Method.QLearning, OneStage, tables[1], batch[1]);
        AssertSameAsFit(Method.QLearning, OneStage, tables[5], batch[5]);
        Assert.Equal(28, batch[5].Patients);
        Assert.Empty(solver.Fit(Method.QLearning, OneStage, []).Unwrap());
    }

    [Fact]
    public void A_fault_of_the_model_is_one_problem_for_the_whole_batch()
    {
        Table table = Trial(row => row, row => row % 2);
        var stage = new Stage("a") { Propensity = Propensity.Known(0.5) };

        AssertRefused("needs a propensity", Method.ALearning, OneStage, table);
        AssertRefused("'z'", Method.QLearning, new Model("y", [stage with { Main = "~ z" }]), table, table);
        AssertRefused("x +", Method.QLearning, new Model("y", [stage with { Main = "~ x +" }]), table, table);
        AssertRefused("A batch cannot take this model", Method.Regret, new Model("y", [stage]), table, table);
        AssertRefused("index 1 is null", Method.QLearning, OneStage, table, null);
    }

    private static Table Trial(Func<int, double> x, Func<int, int> arm)
    {
        IEnumerable<int> rows = Enumerable.Range(0, 30);
        string[] labels = ["old", "new", "both", "neither"];
        return Table
            .Create([
                Column.OfNumbers("x", rows.Select(x)),
                Column.OfTexts("a", rows.Select(row => labels[arm(row)])),
                Column.OfNumbers("y", rows.Select(row => Math.Cos(row * row))),
            ])
            .Unwrap();
    }

    private static void AssertRefused(string message, Method method, Model model, params Table[] tables)
    {
        using var solver = new BatchSolver();
        Assert.Contains(
            message,
            Assert.IsType<Failure<ModelBatch>>(solver.Fit(method, model, tables)).Problem.Message,
            StringComparison.Ordinal
        );
    }

    private static void AssertSameAsFit(Method method, Model model, Table table, ModelEstimate estimate)
    {
        Fit fit = Learning.Fit(new FitOptions { Method = method }, model, table).Unwrap();
        Assert.Equal(Flatten(stage => stage.Main), estimate.Main, Close);
        Assert.Equal(Flatten(stage => stage.Contrast), estimate.Contrast, Close);

        IEnumerable<StageCoefficient> Flatten(Func<StageFit, ValueList<Coefficient>> part) =>
            fit.Stages.SelectMany(stage =>
                part(stage).Select(row => new StageCoefficient(stage.Number, row.Term, row.Option, row.Estimate.Value))
            );

        static bool Close(StageCoefficient a, StageCoefficient b) =>
            a == (b with { Value = a.Value }) && Math.Abs(a.Value - b.Value) < 1e-9;
    }
}
