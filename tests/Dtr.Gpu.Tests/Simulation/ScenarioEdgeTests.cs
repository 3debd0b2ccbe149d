namespace Dtr.Gpu.Tests;

/// <summary>Scenarios that are hard in one way each. The recording is what is tested, so one back end is enough.</summary>
public sealed class ScenarioEdgeTests
{
    private static CpuBackend Backend => new(threads: 1);

    [Fact]
    public void A_covariate_near_a_billion_works_in_interactions()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 300
            outcome = "Y"
            generate = """
            Z ~ normal(0, 100)
            T = 1e9 + round(Z)
            B ~ bernoulli(0.5)
            A ~ bernoulli(expit(Z / 200))
            Y ~ normal(B * Z / 100 + A * Z / 50, 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ T * B"
            contrast = "~ T"
            propensity = "~ T * B"
            """"
        );

        Assert.All(Replicates.AssertAgree(Backend, Replicates.Job(cell, 100, new IntervalOptions()), 10, 1e-7), cause =>
            Assert.Equal(FailureCause.None, cause)
        );
    }

    [Theory]
    [InlineData("Z")]
    [InlineData("ifelse(R, NA, Z)")]
    [InlineData("ifelse(early, NA, Z)")]
    public void Dropout_at_every_step_and_a_main_that_dwols_completes_agree_with_Core(string measured)
    {
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 400
            outcome = "Y"
            missing = "ipw"
            generate = """
            X1 ~ normal(0, 1)
            A1 ~ bernoulli(0.5)
            Z ~ normal(A1, 1)
            R ~ bernoulli(0.4)
            B ~ bernoulli(0.5)
            early ~ bernoulli(expit(-2 + X1))
            between ~ bernoulli(expit(-2 + Z/2))
            late ~ bernoulli(expit(-2 + B - Z/2))
            gone ~ bernoulli(0.1)
            X2 = ifelse(gone, NA, {measured})
            A2 = ifelse(R | between, NA, B)
            whole ~ normal(X1 + Z + A1*X1 + (1 - R)*B*Z, 1)
            Y = ifelse(gone | early | between | late, NA, whole)
            """
            [[stage]]
            treatment = "A1"
            contrast = "~ X1"
            propensity = 0.5
            dropout = "~ X1"
            [[stage]]
            treatment = "A2"
            eligible = "R == 0"
            main = "~ X1*A1"
            contrast = "~ X2"
            propensity = "~ X2"
            dropout = "~ X1 + X2*A2"
            """"
        );
        ReplicateJob job = Replicates.Job(cell, 0, new IntervalOptions());

        Assert.Equal(4, cell.Pilot.Dropouts.Count);
        Assert.All(Replicates.AssertAgree(Backend, job, 12, 1e-7), cause => Assert.Equal(FailureCause.None, cause));
    }

    [Fact]
    public void Shifting_the_outcome_by_a_billion_changes_no_contrast()
    {
        // Whole numbers, so that the shift itself is exact.
        Scenario scenario = Replicates.BuiltIn("hiv").Scenario;
        Outcome[][] Run(string outcome) =>
            Replicates.Run(
                Backend,
                Replicates.Job(
                    ScenarioCell.Create(scenario with { Model = scenario.Model with { Outcome = outcome } }),
                    0,
                    new IntervalOptions()
                ),
                8
            );

        Assert.All(Run("round(Y)").Zip(Run("round(Y) + 1e9")), method =>
            Replicates.AssertClose(method.First, method.Second, 1e-10, "shifted")
        );
    }

    [Fact]
    public void Six_options_with_offsets_and_a_factor_agree_with_Core()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 900
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            G ~ categorical(u = 1, v = 2)
            A ~ categorical(X > -1, 1, exp(X / 3), 1, G == 'u', 1)
            Y ~ normal(X + A * X / 3, 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ 0 + G + offset(X) + offset(X^2)"
            contrast = "~ X"
            propensity = "~ X"
            feasible = { 1 = "X > -1", 5 = "G == 'u'" }
            """"
        );

        ReplicateJob job = Replicates.Job(cell, 100, new IntervalOptions { SmallSample = true });

        Assert.All(Replicates.AssertAgree(Backend, job, 4), cause => Assert.Equal(FailureCause.None, cause));
    }

    [Theory]
    [InlineData("X ~ bernoulli(0.5)", "Y ~ bernoulli(0.05)", "~ X", "", FailureCause.SingularDesign)]
    [InlineData("X ~ bernoulli(0.5)", "Y = X + A * X", "~ X", "", FailureCause.None)]
    [InlineData("X ~ categorical(a = 1, b = 1, c = 0.1)", "Y ~ normal(A, 1)", "~ X", "", FailureCause.SingularDesign)]
    [InlineData("X ~ normal(0, 1)", "Y ~ normal(A, 1)", "~ X", "eligible = 'X > 1'", FailureCause.EmptyArm)]
    [InlineData("X ~ normal(0, 1)", "Y ~ normal(A, 1)", "~ log(X + n / 7)", "", FailureCause.None)]
    [InlineData("X ~ normal(0, 1)", "Y ~ normal(A, 1)", "~ 0 + X", "variance = 'exp(X)'", FailureCause.None)]
    [InlineData("Z ~ normal(0, 1)\nX = ifelse(Z > -1.5, NA, Z)", "Y ~ normal(A, 1)", "~ X", "", FailureCause.InvalidValue)]
    [InlineData(
        "Z ~ normal(0, 1)\nX = ifelse(Z > 1, NA, Z)",
        "Y ~ normal(A, 1)",
        "~ ifelse(is.na(X), 0, X)",
        "",
        FailureCause.None
    )]
    [InlineData(
        "Z ~ normal(0, 1)\nX = ifelse(Z > 1, NA, Z)",
        "Y ~ normal(A, 1)",
        "~ 1",
        "eligible = 'Z > 1.5 | X < 0.5 & Z > -2'",
        FailureCause.None
    )]
    public void Small_samples_end_as_in_Core(string covariate, string outcome, string main, string more, FailureCause seen)
    {
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 30
            outcome = "Y"
            generate = """
            {covariate}
            A ~ bernoulli(0.5)
            {outcome}
            """
            [[stage]]
            treatment = "A"
            main = "{main}"
            propensity = "{main}"
            {more}
            """"
        );

        Assert.Contains(seen, Replicates.AssertAgree(Backend, Replicates.Job(cell, 20), 150));
    }

    [Theory]
    [InlineData("main = '~ log(X + limit)'")]
    [InlineData("variance = 'X + limit'")]
    [InlineData("feasible = { 1 = 'X > -limit' }")]
    [InlineData("propensity = { 1 = '0.5 + X / limit / 2' }")]
    [InlineData("main = '~ factor(floor(abs(X) / limit) + (X > 0) / 2)'")]
    public void What_the_pilot_never_showed_ends_as_in_Core(string line)
    {
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 5000
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            A ~ bernoulli(0.5)
            Y ~ normal(X + A, 1)
            """
            [parameters]
            limit = 3.7
            [[stage]]
            treatment = "A"
            {line}
            """"
        );

        FailureCause[] causes = Replicates.AssertAgree(Backend, Replicates.Job(cell, methods: [Method.QLearning]), 16);

        Assert.Equal([FailureCause.None, FailureCause.InvalidValue], causes.Distinct().Order());
    }

    [Fact]
    public void Terms_with_fixed_breaks_and_scales_agree_with_Core()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 400
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            Z ~ normal(0, 2)
            B ~ bernoulli(0.5)
            A ~ bernoulli(expit(X / 2))
            Y ~ normal(X + A * Z, 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ cut(X, c(-2, -0.5, 0.5, Inf)) + scale(Z, 1, 2) + as.integer(Z)"
            contrast = "~ cut(Z, c(-Inf, 0, Inf), right = FALSE) + factor(B, levels = 1:0, labels = c('y', 'n'))"
            propensity = "~ 0 + as.factor(B):I(Z > 1) + cut(X, c(-9, 0, 1, 9), labels = FALSE)"
            """"
        );
        ReplicateJob job = Replicates.Job(cell, 0, new IntervalOptions());

        Assert.Null(EngineLimits.WhyNot(job));
        Assert.All(Replicates.AssertAgree(Backend, job, 8), cause => Assert.Equal(FailureCause.None, cause));
    }

    [Fact]
    public void A_long_generator_with_twelve_stages_agrees_with_Core()
    {
        IEnumerable<int> stages = Enumerable.Range(1, 12);
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 301
            outcome = "X12"
            generate = """
            X0 ~ normal(0, 1)
            {string.Concat(
                stages.Select(k =>
                    $"A{k} ~ bernoulli(pnorm(X{k - 1} / 4))\nX{k} ~ normal(X{k - 1} + sin(X{k - 1}) / 4 + A{k} * (0.2 - X{k - 1}) / 2, 1)\n"
                )
            )}"""
            {string.Concat(
                stages.Select(k =>
                    $"[[stage]]\ntreatment = 'A{k}'\nmain = '~ X{k - 1}'\ncontrast = '~ X{k - 1}'\npropensity = '~ X{k - 1}'\ntruth = [0.1, -0.5]\n"
                )
            )}
            """"
        );

        ReplicateJob job = Replicates.Job(cell, 300, new IntervalOptions(), [Method.QLearning, Method.ALearning]);

        Assert.All(Replicates.AssertAgree(Backend, job, 4), cause => Assert.Equal(FailureCause.None, cause));
    }

    [Theory]
    [InlineData("main = '~ poly(X, 2)'", "poly()")]
    [InlineData("main = '~ poly(X, 2, raw = TRUE)'", "poly(X, 2, raw = TRUE)")]
    [InlineData("propensity = '~ bs(X)'", "bs(X)")]
    [InlineData("contrast = '~ I(scale(X)^2)'", "its own I(scale(X)^2)")]
    [InlineData("main = '~ cut(X, 3)'", "its own cut(X, 3)")]
    [InlineData("main = '~ I(X > 0):I(X^2 > 1)'", "without its margins")]
    [InlineData("link = 'logit'", "logit")]
    [InlineData("options = ['a', 'B']", "spelling")]
    public void What_the_engine_cannot_take_has_a_reason(string line, string reason)
    {
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 50
            outcome = "Y"
            generate = """
            X ~ normal(0, 1)
            U ~ uniform(0, 1)
            A = ifelse(U < 0.5, 'a', 'b')
            Y ~ normal(X, 1)
            """
            [[stage]]
            treatment = "A"
            {line}
            """"
        );

        Assert.Contains(reason, EngineLimits.WhyNot(Replicates.Job(cell, methods: [Method.QLearning])));
    }
}
