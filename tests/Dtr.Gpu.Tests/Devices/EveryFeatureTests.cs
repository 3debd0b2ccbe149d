namespace Dtr.Gpu.Tests;

/// <summary>Every distribution, function and model key in one scenario, since a device takes seconds to compile each.</summary>
public sealed class EveryFeatureTests
{
    private const string Scenario = """"
        n = 500
        outcome = "Y / 2"
        goal = "minimize"
        missing = "ipw"
        generate = """
        X ~ normal(slope, 1)
        U ~ uniform(0, 1)
        E ~ exponential(2)
        L ~ lognormal(0, 0.3)
        B ~ bernoulli(pnorm(X / 3))
        Site ~ categorical(north = 1, south = 1 + U, west = 1.2)
        Dose ~ categorical(c(2, 5, 7), c(0.3, 0.4, 0.3))
        F = log(L) + log2(1 + E) - log10(1 + U) + exp(-E) * sqrt(abs(X)) + pmin(X, 1) - pmax(U, 0.5) + plogis(X) + L^U + X %% 2
        G = floor(X) + ceiling(E) + round(3 * U) + sin(pi * X) + cos(E) + as.numeric(!(X >= 0) | U <= 0.1 & Dose != 5)
        A1 ~ categorical(diet = U > 0.1, high = exp(X / 4), low = 1)
        W = ifelse(E > 1.2, NA, X + U)
        A2 ~ bernoulli(expit(0.3 * X))
        A3 ~ categorical(c(-1, 1), c(0.45, 0.55))
        Full ~ normal(F + G + is.na(W) + (A1 %in% c('high', 'low')) * X + A2 * (B - 0.5) + A3 * slope, 0.5 + U)
        Stays ~ bernoulli(expit(2 + 0.3 * X))
        Y = ifelse(Stays, Full, NA)
        """
        [parameters]
        slope = 0.4
        [[stage]]
        treatment = "A1"
        options = ["low", "diet", "high"]
        main = "~ F + Site + offset(G)"
        contrast = "~ X"
        propensity = "~ X"
        feasible = { diet = "U > 0.1" }
        dropout = "~ 1"
        truth = [0, -0.5, 0, 0]
        [[stage]]
        treatment = "A2"
        main = "~ A1 + W + factor(Dose)"
        contrast = "~ B"
        propensity = { 1 = "expit(0.3 * X)" }
        eligible = "U < 0.8"
        dropout = "~ 1"
        truth = [-0.25, 0.5]
        [[stage]]
        treatment = "A3"
        main = "~ A2:B + I(F + G)"
        propensity = 0.55
        variance = "(0.5 + U)^2"
        dropout = "~ X"
        truth = ["slope"]
        """";

    [SkippableFact]
    public void On_opencl() => AssertAgree(TestDevices.OpenCL);

    [Fact]
    public void In_ptx() => AssertAgree(TestDevices.Ptx);

    private static void AssertAgree(IBackend backend)
    {
        ReplicateJob job = Replicates.Job(Replicates.Cell(Scenario), 50, new IntervalOptions { SmallSample = true });

        Assert.All(Replicates.AssertAgree(backend, job, 3), cause => Assert.Equal(FailureCause.None, cause));
    }
}
