using Dtr.IO;

namespace Dtr.Gpu.Tests;

/// <summary>Generated clusters, and the sandwich by cluster.</summary>
public sealed class ClusterTests
{
    // The clusters straddle the tiles, and the last is short.
    private const string Scenario = """"
        n = 600
        outcome = "Y"
        cluster = "clinic"
        cluster_size = "size"
        missing = "ipw"
        generate = """
        X ~ normal(0, 1)
        U ~ per_cluster(normal(0, 0.5))
        A1 ~ per_cluster(bernoulli(0.5))
        A2 ~ bernoulli(expit(X / 2))
        Full ~ normal(X + U + clinic %% 2 + A1 * (1 - X) + A2 * X, 1)
        Stays ~ bernoulli(0.9)
        Y = ifelse(Stays, Full, NA)
        """
        [parameters]
        size = 13
        [[stage]]
        treatment = "A1"
        main = "~ X"
        contrast = "~ X"
        propensity = 0.5
        dropout = "~ 1"
        truth = [1, -1]
        [[stage]]
        treatment = "A2"
        main = "~ X * A1"
        contrast = "~ X"
        propensity = "~ X"
        dropout = "~ X"
        truth = [0, 1]
        """";

    [Fact]
    public void On_the_cpu() => AssertAgree(new CpuBackend(1, 2));

    [SkippableFact]
    public void On_opencl() => AssertAgree(TestDevices.OpenCL);

    [Fact]
    public void In_ptx() => AssertAgree(TestDevices.Ptx);

    [Fact]
    public void A_cluster_shares_its_draws_and_no_others()
    {
        Table patients = Replicates.Cell(Scenario).Generate(1, 1);
        int Distinct(params string[] columns) =>
            Enumerable
                .Range(0, 600)
                .Select(row => string.Join(' ', columns.Select(name => patients.Find(name).TextAt(row))))
                .Distinct()
                .Count();

        Assert.Equal([47, 47, 47, 600], [Distinct("clinic"), Distinct("U"), Distinct("clinic", "U", "A1"), Distinct("X")]);
    }

    [Fact]
    public void The_small_sample_correction_is_left_to_Core() =>
        Assert.Contains(
            "small-sample correction for clustering",
            EngineLimits.WhyNot(Replicates.Job(Replicates.Cell(Scenario), 0, new() { SmallSample = true }))
        );

    [Fact]
    public void A_shard_keeps_the_sampling_keys()
    {
        Scenario scenario = ScenarioFile.Parse("weights = 'Stays'\n" + Scenario);

        Assert.Equal(scenario, StoredScenario.Read(StoredScenario.Write(scenario)));
    }

    [Theory]
    [InlineData("cluster_size = \"size\"", "", "per_cluster() needs clusters")]
    [InlineData("\"size\"", "\"many\"", "'many' is neither")]
    [InlineData("size = 13", "size = 2.5", "must be a whole number")]
    [InlineData("size = 13", "size = 600", "less than n")]
    [InlineData("U ~", "clinic ~", "already the number of the cluster")]
    [InlineData("U ~", "U =", "A draw takes ~")]
    public void Clusters_that_cannot_be_generated_are_refused(string text, string replacement, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<ProblemException>(() => Replicates.Cell(Scenario.Replace(text, replacement))).Message
        );

    private static void AssertAgree(IBackend backend) =>
        Assert.All(
            Replicates.AssertAgree(
                backend,
                Replicates.Job(Replicates.Cell(Scenario), 50, new IntervalOptions(), [Method.QLearning, Method.ALearning]),
                3
            ),
            cause => Assert.Equal(FailureCause.None, cause)
        );
}
