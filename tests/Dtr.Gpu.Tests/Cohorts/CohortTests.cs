namespace Dtr.Gpu.Tests;

/// <summary>The bootstrap and many-data-set kernels against Core.</summary>
public abstract class CohortTests
{
    private protected abstract IBackend Backend { get; }

    private protected virtual int RandomScenarios => 3;

    [SkippableFact]
    public void Resamples_of_random_cohorts_agree_with_Core()
    {
        var causes = new List<FailureCause>();
        for (int seed = 1; seed <= RandomScenarios; seed++)
        {
            Cohort cohort = Generate(Replicates.Cell(RandomScenario.Write(seed)), 1);
            causes.AddRange(
                AssertResamplesAgree(Backend, cohort, Replicates.EveryMethod[seed % 3], cohort.Size - (seed % 2 * 40), 7)
            );
        }

        Assert.InRange(causes.Count(cause => cause == FailureCause.None), 0.8 * causes.Count, causes.Count);
    }

    [SkippableFact]
    public void Weighted_clusters_are_resampled_and_fitted_as_in_Core()
    {
        ScenarioCell cell = Replicates.Cell(
            """"
            n = 300
            outcome = "Y"
            weights = "W"
            cluster = "Site"
            missing = "ipw"
            generate = """
            X ~ normal(0, 1); W ~ lognormal(0, 1); U ~ uniform(0, 25); Site = floor(U)
            A ~ categorical(1, exp(X / 3), ifelse(Site < 3, 1, 0))
            Full ~ normal(X + A * X + Site / 10, 1); Stays ~ bernoulli(0.85); Y = ifelse(Stays, Full, NA)
            """
            [[stage]]
            treatment = "A"
            options = [3, 1, 2]
            main = "~ X"
            contrast = "~ X"
            propensity = "~ X"
            dropout = "~ X"
            """"
        );
        Cohort[] cohorts = [Generate(cell, 1), Generate(cell, 2)];
        var options = new FitOptions { Method = Method.Dwols };

        FailureCause[] causes = AssertResamplesAgree(Backend, cohorts[0], options.Method, 20, 40);

        Assert.Superset(new HashSet<FailureCause> { FailureCause.None, FailureCause.EmptyArm }, causes.ToHashSet());
        Replicates.AssertClose(
            Array.ConvertAll(cohorts, cohort => new Outcome(
                FailureCause.None,
                options.Method.Estimator().Solve(cohort, options).Estimates
            )),
            Outcomes(CohortBatch.Fit(Backend, cohorts, options.Method, CancellationToken.None)),
            1e-9,
            "data sets"
        );
    }

    [SkippableFact]
    public void Tiny_resamples_fail_as_they_do_in_Core()
    {
        FailureCause[] causes = AssertResamplesAgree(
            Backend,
            Generate(Replicates.BuiltIn("one-decision"), 1),
            Method.ALearning,
            9,
            500
        );

        Assert.Superset(
            new HashSet<FailureCause> { FailureCause.None, FailureCause.Separation, FailureCause.EmptyArm },
            causes.ToHashSet()
        );
    }

    [SkippableFact]
    public void Sixty_terms_and_splines_can_be_resampled()
    {
        string[] x = [.. Enumerable.Range(1, 46).Select(i => $"X{i}")];
        ScenarioCell cell = Replicates.Cell(
            $""""
            n = 600
            outcome = "Y"
            generate = """
            {string.Join('\n', x.Select(name => $"{name} ~ normal(10, 1)"))}
            A ~ bernoulli(expit(X1 - 10))
            Y ~ normal(X1 + A * X2, 1)
            """
            [[stage]]
            treatment = "A"
            main = "~ ns(X1, 4) + {string.Join(" + ", x[1..])}"
            contrast = "~ {string.Join(" + ", x[..9])}"
            propensity = "~ {string.Join(" + ", x[..20])}"
            """"
        );

        Assert.All(AssertResamplesAgree(Backend, Generate(cell, 1), Method.Dwols, 600, 3), cause =>
            Assert.Equal(FailureCause.None, cause)
        );
    }

    [SkippableFact]
    public void Data_sets_of_different_sizes_and_shapes_agree_with_Core()
    {
        for (int seed = 1; seed <= RandomScenarios; seed += 2)
        {
            Scenario scenario = Replicates.Cell(RandomScenario.Write(seed)).Scenario;
            ScenarioCell[] cells = [.. new[] { 260, 333, 600 }.Select(n => ScenarioCell.Create(scenario with { Patients = n }))];
            Cohort[] cohorts = [.. Enumerable.Range(1, 6).Select(i => Generate(cells[i % 3], (uint)i))];
            var options = new FitOptions { Method = Replicates.EveryMethod[seed % 3] };

            Outcome[] expected = Array.ConvertAll(cohorts, cohort =>
                Results
                    .Catch(() => options.Method.Estimator().Solve(cohort, options))
                    .Match(
                        solution => new Outcome(FailureCause.None, [.. solution.Stages.SelectMany(stage => stage.Estimates)]),
                        problem => new Outcome(problem.Cause, [])
                    )
            );

            Replicates.AssertClose(
                expected,
                Outcomes(CohortBatch.Fit(Backend, cohorts, options.Method, CancellationToken.None)),
                1e-9,
                $"scenario {seed}"
            );
        }
    }

    [SkippableFact]
    public void Resamples_have_the_same_bits_as_on_two_lanes()
    {
        Cohort cohort = Generate(Replicates.BuiltIn("two-decision"), 1);
        Outcome[][] Run(IBackend backend) =>
            [Outcomes(new ResampleBatch(backend).Run(cohort, Method.ALearning, 45, 99, 5, CancellationToken.None))];

        Replicates.AssertIdentical(Run(new CpuBackend(1, 2)), Run(Backend));
    }

    private static Cohort Generate(ScenarioCell cell, uint replicate) =>
        Cohort.Prepare(cell.ReplicateModel, cell.Generate(1, replicate), []);

    private static Outcome[] Outcomes(Resamples resamples) =>
        [
            .. resamples.Causes.Zip(resamples.Coefficients, (cause, coefficients) =>
                new Outcome(cause, cause == FailureCause.None ? coefficients : [])
            ),
        ];

    internal static FailureCause[] AssertResamplesAgree(IBackend backend, Cohort cohort, Method method, int size, int count)
    {
        const long Seed = -5_000_000_003;
        Resamples actual = new ResampleBatch(backend).Run(cohort, method, size, count, Seed, CancellationToken.None);
        Resamples expected = new CoreResampler(new FitOptions(), 1).Run(
            cohort,
            method,
            size,
            count,
            Seed,
            CancellationToken.None
        );
        Replicates.AssertClose(Outcomes(expected), Outcomes(actual), 1e-9, method.Key());
        return expected.Causes;
    }
}
