using Dtr.Gpu;

namespace Dtr.Facade.Tests;

public sealed class SimulationTests : IDisposable
{
    private static readonly Scenario TwoDecisions = ScenarioFiles.Load("two-decision");

    private static readonly StudyOptions Swept = new()
    {
        Replicates = 700,
        ValuePatients = 20,
        Sweeps = [Sweep.Over("n", [24, 100]), Sweep.Over("beta25", [0, 1])],
    };

    private readonly string folder = Directory.CreateTempSubdirectory("dtr study ").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Any_number_of_threads_gives_the_same_bits()
    {
        Study one = Simulation.Run(TwoDecisions, Swept, new EngineOptions { Threads = 1 }).Study;
        Study five = Simulation.Run(TwoDecisions, Swept, new EngineOptions { Threads = 5 }).Study;

        Assert.True(one.Cells[0].Methods[1].Failed > 0);
        Assert.Equal(one.Cells, five.Cells);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(13)]
    public void Merged_shards_are_the_result_of_one_machine(int shards)
    {
        string[] paths = [.. Enumerable.Range(1, shards).Select(number => Path.Combine(folder, $"part {number}"))];
        for (int number = 1; number <= shards; number++)
        {
            Simulation.RunShard(TwoDecisions, new Shard(number, shards), paths[number - 1], Swept);
        }

        Study merged = Simulation.Merge(paths.Reverse()).Study;

        Assert.Equal(Simulation.Run(TwoDecisions, Swept).Study with { Seconds = merged.Seconds }, merged);
    }

    [Fact]
    public void A_stopped_run_resumes_from_where_it_was_to_the_same_bits()
    {
        foreach (double share in (double[])[0.1, 0.6])
        {
            using var stop = new CancellationTokenSource();
            var progress = new Watcher(done =>
            {
                if (done >= share)
                {
                    stop.Cancel();
                }
            });
            Assert.ThrowsAny<OperationCanceledException>(() =>
                Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept, null, progress, stop.Token)
            );
        }

        var shares = new List<double>();
        Study resumed = Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept, null, new Watcher(shares.Add)).Study;

        Assert.InRange(shares[0], 0.6, 0.9);
        Assert.Equal(1, shares[^1]);
        Assert.Equal(Simulation.Run(TwoDecisions, Swept).Study.Cells, resumed.Cells);
        Assert.Equal(resumed, Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept).Study);
    }

    [Fact]
    public void A_checkpoint_of_another_study_is_refused_and_kept()
    {
        Study first = Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept).Study;

        var refusal = Assert.Throws<DtrDataException>(() =>
            Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept with { Seed = 2 })
        );

        Assert.Contains("another seed", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(first, Simulation.RunWithCheckpoint(TwoDecisions, folder, Swept).Study);
    }

    [Fact]
    public void A_cell_of_a_sweep_is_the_study_with_those_settings()
    {
        Study swept = Simulation.Run(TwoDecisions, Swept).Study;

        Study alone = Simulation
            .Run(TwoDecisions, Swept with { Sweeps = [], Settings = [new("beta25", 0), new("n", 100)] })
            .Study;

        Assert.Equal([(24, 0), (24, 1), (100, 0), (100, 1)], swept.Cells.Select(cell => (cell.Patients, cell["beta25"])));
        Assert.Equal(alone.Cells[0], swept.Cells[2]);
    }

    [Fact]
    public void The_stream_is_in_order_and_adds_up_to_the_summary()
    {
        var results = new List<ReplicateResult>();

        Study study = Simulation.Stream(TwoDecisions, results.Add, Swept, new EngineOptions { Threads = 4 }).Study;

        Assert.Equal(
            from cell in Enumerable.Range(0, 4)
            from replicate in Enumerable.Range(1, 700)
            from method in Swept.Methods
            select (cell, replicate, method),
            results.Select(result => (result.Cell, result.Replicate, result.Method))
        );
        ReplicateResult[] small = [.. results.Where(result => result is { Cell: 0, Method: Method.ALearning })];
        ReplicateResult[] fitted = [.. small.Where(result => result.Failure == FailureCause.None)];
        MethodSummary summary = study.Cells[0].Methods[1];
        Assert.Equal(700 - fitted.Length, summary.Failed);
        Assert.Equal(small.First(result => result.Failure != FailureCause.None).Replicate, summary.FirstFailed.Value);
        Assert.Equal(fitted.Average(result => result.Contrast[4].Value), summary.Contrast[4].Mean.Value.Value, 1e-9);
        Assert.Equal(fitted.Average(result => result.Value.Value), summary.Value.Value.Value, 1e-9);
        Assert.Equal(fitted.Select(result => result.Contrast[4].Value), summary.Contrast[4].FirstEstimates);
    }

    [Fact]
    public void Nearby_seeds_have_no_replicate_in_common()
    {
        var estimates = new List<double>();
        foreach (long seed in (long[])[-1, 0, 1, 2, 3, 1L << 32, (1L << 32) + 1])
        {
            var options = new StudyOptions
            {
                Methods = [Method.QLearning],
                Replicates = 500,
                ValuePatients = 0,
                Seed = seed,
            };
            Simulation.Stream(TwoDecisions, result => estimates.Add(result.Contrast[0].Value), options);
        }

        Assert.Equal(3500, estimates.Distinct().Count());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Core_alone_gives_the_figures_of_the_engine(bool smallSample)
    {
        var options = new StudyOptions
        {
            Replicates = 70,
            ValuePatients = 30,
            Intervals = new IntervalOptions { SmallSample = smallSample },
        };

        Study plain = MonteCarlo.Run(options, TwoDecisions).Unwrap();
        Study fast = Simulation.Run(TwoDecisions, options, new EngineOptions { Backend = Backend.Cpu }).Study;

        Assert.Equal(("core", "cpu"), (plain.Backend, fast.Backend));
        Assert.All(Numbers(plain).Zip(Numbers(fast)), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    }

    private static IEnumerable<double> Numbers(Study study) =>
        study
            .Cells[0]
            .Methods.SelectMany(method =>
                method
                    .Contrast.SelectMany(each => IO.StudyFields.Of(each).Concat(IO.StudyFields.OfIntervals(each)))
                    .Concat(IO.StudyFields.Of(method))
            )
            .Select(field => field.Figure.HasValue ? field.Figure.Value.Value : -1);

    private sealed class Watcher(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
