namespace Dtr.Gpu.Tests;

public sealed class BatchSolverTests
{
    private static readonly RegressionInput Line = new(new double[] { 1, 1, 1, 1, 0, 1, 2, 3 }, new double[] { 0, 1, 0, 1 });

    [SkippableTheory]
    [InlineData(Backend.Auto, Backend.Cpu)]
    [InlineData(Backend.OpenCL, Backend.OpenCL)]
    public void A_solver_serves_many_calls_and_says_what_ran(Backend asked, Backend ran)
    {
        using var solver = new BatchSolver(
            asked == Backend.OpenCL ? new() { Backend = asked, Device = OpenCLDevice.Require().Index } : new()
        );

        foreach (int count in new[] { 100, 0, 3 })
        {
            RegressionBatch batch = solver.LeastSquares(Enumerable.Repeat(Line, count)).Unwrap();

            Assert.Equal((ran, count), (batch.Backend, batch.Count));
            Assert.All(batch, estimate => Assert.Equal([0.2, 0.2], estimate.Coefficients, (a, b) => Math.Abs(a - b) < 1e-15));
            Assert.Throws<ArgumentOutOfRangeException>(() => batch[count]);
        }
    }

    [Fact]
    public void The_manuals_example_runs()
    {
        double[] design = [1, 1, 1, 1, 0, 1, 2, 3]; // an intercept, then x
        double[][] responses = [[1.0, 3.1, 4.9, 7.0], [2.0, 1.5, 1.1, 0.4]];

        using var solver = new BatchSolver(new EngineOptions { Backend = Backend.Auto });
        Result<RegressionBatch> result = solver.LeastSquares(responses.Select(response => new RegressionInput(design, response)));
        double[] slopes = result.Match(
            batch => batch.Where(fit => fit.Status == FailureCause.None).Select(fit => fit.Coefficients[1]).ToArray(),
            problem => throw new InvalidOperationException(problem.Message));

        Assert.Equal([1.98, -0.52], slopes, (a, b) => Math.Abs(a - b) < 1e-14);
        string example = File.ReadAllText(Repository.File("docs/gpu.md")).Split("```csharp")[1].Split("```")[0];
        string source = File.ReadAllText(Repository.File("tests/Dtr.Gpu.Tests/Batches/BatchSolverTests.cs"));
        Assert.All(example.Split('\n'), line => Assert.Contains(line.Trim(), source, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0, 0, 0, "index 1 has no rows")]
    [InlineData(0, 4, 0, "design of 0 numbers")]
    [InlineData(7, 4, 0, "design of 7 numbers")]
    [InlineData(12, 4, 0, "has 3 columns, and the first has 2")]
    [InlineData(8, 4, 3, "4 responses and 3 weights")]
    public void A_data_set_of_the_wrong_shape_is_named(int design, int rows, int weights, string message) =>
        AssertRefused(ProblemKind.Data, message, new(), Line, new(new double[design], new double[rows], new double[weights]));

    [Fact]
    public void Nulls_limits_and_options_are_checked()
    {
        AssertRefused(ProblemKind.Data, "index 1 is null", new(), Line, null);
        AssertRefused(
            ProblemKind.Data,
            "1001 columns, and the limit is 1000",
            new(),
            new RegressionInput(new double[1001], new double[1])
        );
        AssertRefused(ProblemKind.Usage, "threads", new() { Threads = 0 }, Line);
        AssertRefused(ProblemKind.Environment, "cuda", new() { Backend = Backend.Cuda, Device = 99 }, Line);
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_the_work()
    {
        using var solver = new BatchSolver();
        using var cancellation = new CancellationTokenSource();
        var shares = new List<double>();

        solver.Logistic(Enumerable.Repeat(Line, 5000), new Watcher(shares.Add)).Unwrap();

        Assert.Equal(shares.Order(), shares);
        Assert.Equal((100, 1.0), (shares.Count, shares[^1]));
        Assert.Throws<OperationCanceledException>(() =>
            solver.Logistic(Enumerable.Repeat(Line, 5000), new Watcher(_ => cancellation.Cancel()), cancellation.Token)
        );
    }

    [Fact]
    public void A_disposed_solver_refuses_work()
    {
        var solver = new BatchSolver();
        solver.Dispose();

        Assert.Throws<ObjectDisposedException>(() => solver.LeastSquares([Line]));
    }

    private static void AssertRefused(ProblemKind kind, string message, EngineOptions options, params RegressionInput[] dataSets)
    {
        using var solver = new BatchSolver(options);
        Problem problem = Assert.IsType<Failure<RegressionBatch>>(solver.LeastSquares(dataSets)).Problem;
        Assert.Equal(kind, problem.Kind);
        Assert.Contains(message, problem.Message, StringComparison.Ordinal);
    }

    private sealed class Watcher(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
