namespace Dtr.Gpu.Tests;

public sealed class RandomScenarioTests
{
    [Fact]
    public void The_scenarios_that_the_CPU_runs_have_every_feature()
    {
        string all = string.Concat(Enumerable.Range(1, RandomScenario.Enough).Select(RandomScenario.Write));
        string[] features =
        [
            "minimize",
            "\"ipw\"",
            "NA, V",
            "eligible",
            "feasible",
            "variance",
            "offset(",
            "factor(",
            "'a', 'b'",
            "normal(2000",
            "truth",
            "A3",
            "propensity = 0.55",
            "propensity = {",
            "c(-1, 1)",
            "exponential(",
            "lognormal(",
            "pnorm(",
            "categorical(low",
            "Y / 2",
        ];

        Assert.All(features, feature => Assert.Contains(feature, all));
    }
}
