namespace Dtr.Gpu.Tests;

public sealed class ReproducibilityTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Every_width_tuning_and_thread_count_gives_the_same_bits(int scenario)
    {
        // So few patients that some lanes fail, or need the careful iteration, beside others that do not.
        ScenarioCell cell = ScenarioCell.Create(Replicates.Cell(RandomScenario.Write(scenario)).Scenario with { Patients = 51 });
        ReplicateJob job = Replicates.Job(cell, 30, new IntervalOptions());
        Outcome[][] expected = Replicates.Run(new CpuBackend(1, 2), job, 141);

        Assert.Contains(expected[1], outcome => outcome.Cause == FailureCause.None);
        Replicates.AssertIdentical(expected, Replicates.Run(new CpuBackend(3, 4) { Tuning = new(32, 8) }, job, 141));
        Replicates.AssertIdentical(expected, Replicates.Run(new CpuBackend(2, 8) { Tuning = new(20, 1) }, job, 141));
    }

    [Fact]
    public void A_replicate_does_not_depend_on_its_range_or_on_the_other_methods()
    {
        ScenarioCell cell = Replicates.BuiltIn("two-decision");
        Outcome[][] all = Replicates.Run(new CpuBackend(), Replicates.Job(cell, 10), 140);

        Outcome[][] part = Replicates.Run(new CpuBackend(), Replicates.Job(cell, 10, methods: [Method.ALearning]), 70, first: 65);

        Replicates.AssertIdentical([all[1][64..134]], part);
    }

    [Fact]
    public void The_cells_of_a_sweep_share_one_kernel()
    {
        Scenario scenario = Replicates.BuiltIn("one-decision").Scenario;
        scenario = scenario with { Generate = scenario.Generate + "U ~ uniform(beta12 - 20, S1)" };
        Scenario other = scenario with
        {
            Patients = 777,
            Model = scenario.Model with { Parameters = [new("beta12", 1), new("phi12", -0.5)] },
        };

        Assert.Same(
            SimulationKernel.For(Replicates.Job(ScenarioCell.Create(scenario), 200), new Tuning(16, 4)).Kernel,
            SimulationKernel.For(Replicates.Job(ScenarioCell.Create(other), 50) with { Seed = 3 }, new Tuning(16, 4)).Kernel
        );
    }

    [Fact]
    public void Cancellation_and_a_receivers_exception_stop_a_run()
    {
        using var source = new EngineReplicateSource(new CpuBackend(2));
        using var cancellation = new CancellationTokenSource();
        ReplicateJob job = Replicates.Job(Replicates.BuiltIn("one-decision"));

        Assert.ThrowsAny<OperationCanceledException>(() =>
            source.Run(job, 1, int.MaxValue - 1, _ => cancellation.Cancel(), cancellation.Token)
        );
        Assert.Throws<IOException>(() =>
            source.Run(job, 1, int.MaxValue - 1, _ => throw new IOException(), CancellationToken.None)
        );
    }

    [Fact]
    public void A_width_that_does_not_exist_is_refused()
    {
        Assert.Equal(8, CpuBackend.ChooseWidth("512"));
        Assert.Contains("DTR_VECTOR_WIDTH", Assert.Throws<ProblemException>(() => CpuBackend.ChooseWidth("3")).Message);
    }
}
