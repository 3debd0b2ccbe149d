namespace Dtr.Gpu.Tests;

/// <summary>The simulation kernel against Core, replicate by replicate.</summary>
public abstract class SimulationTests
{
    private protected abstract IBackend Backend { get; }

    private protected virtual int RandomScenarios => 3;

    [SkippableTheory]
    [InlineData("one-decision")]
    [InlineData("two-decision")]
    [InlineData("hiv")]
    public void The_papers_scenarios_agree_with_Core(string name)
    {
        FailureCause[] causes = Replicates.AssertAgree(
            Backend,
            Replicates.Job(Replicates.BuiltIn(name), 301, new IntervalOptions()),
            21
        );

        Assert.All(causes, cause => Assert.Equal(FailureCause.None, cause));
    }

    [SkippableFact]
    public void Random_scenarios_agree_with_Core()
    {
        var causes = new List<FailureCause>();
        for (int seed = 1; seed <= RandomScenarios; seed++)
        {
            string text = RandomScenario.Write(seed);
            IntervalOptions intervals = seed % 3 == 0 ? null : new IntervalOptions { SmallSample = seed % 3 == 1 };
            Exception fault = Record.Exception(() =>
                causes.AddRange(Replicates.AssertAgree(Backend, Replicates.Job(Replicates.Cell(text), 99, intervals), 5))
            );
            Assert.True(fault is null or SkipException, $"Scenario {seed}: {fault}\n{text}");
            Skip.If(fault is not null, fault?.Message);
        }

        Assert.InRange(causes.Count(cause => cause == FailureCause.None), 0.8 * causes.Count, causes.Count);
    }

    [SkippableFact]
    public void Tiny_replicates_fail_as_they_do_in_Core()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 12
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            B ~ bernoulli(0.25)
            A ~ bernoulli(expit(X - 1))
            Y ~ normal(X + A, 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ X + B"
            propensity = "~ X"
            """"
        );

        FailureCause[] causes = Replicates.AssertAgree(Backend, Replicates.Job(cell), 400);

        Assert.Equal(
            [FailureCause.None, FailureCause.SingularDesign, FailureCause.Separation, FailureCause.EmptyArm],
            causes.Distinct().Order()
        );
    }

    [SkippableFact]
    public void Sixty_terms_a_stage_agree_with_Core()
    {
        string[] x = [.. Enumerable.Range(1, 49).Select(i => $"X{i}")];
        string Sum(int count) => string.Join(" + ", x[..count]);
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 700
            outcome = "Y"
            generate = """
            {string.Join('\n', x.Select(name => $"{name} ~ normal(0, 1)"))}
            A1 ~ bernoulli(expit(0.3 * X1))
            A2 ~ bernoulli(expit(0.3 * X2))
            Y ~ normal({Sum(49)} + A1 * X1 + A2 * X2, 1)
            """
            [[stage]]
            treatment = "A1"
            main = "~ {Sum(13)}"
            propensity = "~ X1"
            [[stage]]
            treatment = "A2"
            main = "~ {Sum(49)}"
            contrast = "~ {Sum(9)}"
            propensity = "~ {Sum(14)}"
            """"
        );

        ReplicateJob job = Replicates.Job(cell, 50, new IntervalOptions { SmallSample = true }, [Method.ALearning]);

        Assert.All(Replicates.AssertAgree(Backend, job, 3), cause => Assert.Equal(FailureCause.None, cause));
    }
}
