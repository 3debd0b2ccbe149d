using Dtr.IO;

namespace Dtr.Gpu.Tests;

/// <summary>Embedded regimes' weighted means, their differences and all their errors, against Core, replicate by replicate.</summary>
public sealed class EmbeddedMeanTests
{
    private static readonly CpuBackend Backend = new();

    [Fact]
    public void A_small_trial_with_dropout_agrees_with_Core_in_its_failures_too()
    {
        ReplicateJob job = Job(Trial("smart-everyone", new("n", 44), new("dropout", 0.1))) with
        {
            Intervals = new IntervalOptions { SmallSample = true },
        };

        FailureCause[] causes = Replicates.AssertAgree(Backend, job, 64, tolerance: 1e-7);

        Assert.Equal((8, 36), (job.Regimes.Count, job.Estimates));
        Assert.Contains(FailureCause.None, causes);
        Assert.Contains(FailureCause.SingularDesign, causes);
    }

    [Fact]
    public void Means_without_errors_agree_for_an_outcome_far_from_zero_and_a_regime_may_lack_followers()
    {
        string text = BuiltInScenarios
            .Text("smart-nonresponders")
            .Replace("~ first", "~ 1")
            .Replace("\"score\"", "\"score + 5000\"");
        Scenario scenario = ScenarioFile.Parse(text.Replace("truth = [\"mean_ad", "# "), "test");
        ScenarioCell cell = ScenarioCell.Create(SweepGrid.Expand(scenario, [new("n", 20), new("response_a", 0.7)], [])[0]);

        FailureCause[] causes = Replicates.AssertAgree(Backend, Job(cell) with { Intervals = null }, 64, tolerance: 1e-13);

        Assert.Contains(FailureCause.None, causes);
        Assert.Contains(FailureCause.EmptyArm, causes);
    }

    [Fact]
    public void Clusters_estimated_propensities_dropout_weights_and_groups_with_their_own_options_agree_with_Core()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 400
            outcome = "Y"
            missing = "ipw"
            cluster = "site"
            cluster_size = 7
            generate = """
            X ~ normal(0, 1)
            A ~ bernoulli(expit(0.5*X))
            R ~ bernoulli(expit(0.4*A - 0.2))
            B ~ categorical(stay = R, add = 1, swap = 1 - R)
            U ~ per_cluster(normal(0, 1))
            Full ~ normal(U + X + A + (B == "add")*(1 - R), 1)
            Left ~ bernoulli(expit(X - 1.5))
            Y = ifelse(Left, NA, Full)
            """
            [[stage]]
            treatment = "A"
            propensity = "~ X"
            [[stage]]
            treatment = "B"
            options = ["add", "stay", "swap"]
            feasible = { stay = "R == 1", swap = "R == 0" }
            eligible = "X > -1"
            main = "~ X + R"
            propensity = "~ X"
            dropout = "~ X"
            """"
        );
        ReplicateJob job = Job(cell);

        FailureCause[] causes = Replicates.AssertAgree(Backend, job, 12);

        Assert.Equal(8, job.Regimes.Count);
        Assert.InRange(causes.Count(cause => cause == FailureCause.None), 8, 12);
    }

    // The second scenario embeds too many regimes.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public void A_random_scenario_agrees_with_Core(int seed) =>
        Assert.Contains(FailureCause.None, Replicates.AssertAgree(Backend, Job(Replicates.Cell(RandomScenario.Write(seed))), 4));

    [Theory]
    [InlineData("0.5", true)]
    [InlineData("5 / sqrt(n)", false)]
    public void A_cell_moved_to_another_n_gives_the_bits_of_one_bound_there(string effect, bool isBoundOnce)
    {
        ScenarioCell At(int patients) =>
            Replicates.Cell(
                $$""""
                n = {{patients}}
                outcome = "Y + A * {{effect}}"
                generate = """
                A ~ bernoulli(0.5)
                Y ~ normal(0, 1)
                """
                [[stage]]
                treatment = "A"
                propensity = 0.5
                """"
            );
        ReplicateJob job = Job(At(40));
        ScenarioCell moved = job.Cell.WithPatients(700);
        using var source = new EngineReplicateSource(new CpuBackend(threads: 2));
        Replicates.Run(source, job, 8);

        Outcome[][] reused = Replicates.Run(source, job with { Cell = moved }, 70);

        Replicates.AssertIdentical(Replicates.Run(new CpuBackend(threads: 1), Job(At(700)), 70), reused);
        Assert.Equal(isBoundOnce, moved.SharesBinding(job.Cell));
    }

    [Fact]
    public void A_feature_that_the_means_do_not_list_is_named()
    {
        BoundModel model = Trial("smart-one-arm").Model;

        Assert.Null(LaneEmbeddedMeans.Unlisted(model));
        Assert.Equal(
            ModelFeature.SamplingWeights,
            LaneEmbeddedMeans.Unlisted(model with { Source = model.Source with { Weights = "w" } })
        );
    }

    private static ScenarioCell Trial(string name, params Parameter[] settings) =>
        ScenarioCell.Create(SweepGrid.Expand(ScenarioFile.Parse(BuiltInScenarios.Text(name), name), [.. settings], [])[0]);

    private static ReplicateJob Job(ScenarioCell cell) =>
        Replicates.Job(cell, intervals: new IntervalOptions(), methods: [EmbeddedMeans.Method]) with
        {
            Regimes = [.. EmbeddedMeans.RegimesOf(cell)],
        };
}
