using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>The work on which a device is compared with the CPU: one piece for each kind of kernel that does much.</summary>
internal static class Trials
{
    private const long Seed = 1;
    private const int ValuePatients = 200;

    // Regressions take turns with a few data sets, so that the largest comparison needs no more memory for them.
    private const int DistinctDataSets = 256;
    private const int Rows = 200;
    private const int Terms = 8;

    public static Trial[] All(Scenario scenario)
    {
        var cell = ScenarioCell.Create(scenario);
        var job = new ReplicateJob(cell, [Method.QLearning, Method.ALearning], Seed, ValuePatients, null);
        Cohort cohort = ReplicateFit.Prepare(cell, Seed, 1);
        RegressionInput[] dataSets = [.. Enumerable.Range(1, DistinctDataSets).Select(Draw)];
        return
        [
            new("Simulation", (backend, lanes, cancellation) => Simulate(job, backend, lanes, cancellation)),
            new("Bootstrap", (backend, lanes, cancellation) => Resample(cohort, backend, lanes, cancellation)),
            new("Least squares", (backend, lanes, cancellation) =>
                Regress(dataSets, logistic: false, backend, lanes, cancellation)
            ),
            new("Logistic regression", (backend, lanes, cancellation) =>
                Regress(dataSets, logistic: true, backend, lanes, cancellation)
            ),
        ];
    }

    private static Func<double[]> Simulate(ReplicateJob job, IBackend backend, int lanes, CancellationToken cancellation)
    {
        int coefficients = job.Cell.Coefficients.Count;
        var results = new double[lanes * job.Methods.Count * (coefficients + 2)];

        // The source is not disposed, since that would close the back end.
        new EngineReplicateSource(backend).Run(job, 1, lanes, Keep, cancellation);
        return () => results;

        void Keep(ReplicateBlock block)
        {
            int position = (block.First - 1) * job.Methods.Count * (coefficients + 2);
            foreach (MethodBlock method in block.Methods)
            {
                for (int i = 0; i < block.Count; i++, position += coefficients + 2)
                {
                    results[position] = (int)method.Causes[i];
                    for (int j = 0; j <= coefficients && method.Causes[i] == FailureCause.None; j++)
                    {
                        results[position + j + 1] =
                            j < coefficients ? method.Estimates[(j * ReplicateBlock.Size) + i] : method.Values[i];
                    }
                }
            }
        }
    }

    private static Func<double[]> Resample(Cohort cohort, IBackend backend, int lanes, CancellationToken cancellation)
    {
        Resamples results = new ResampleBatch(backend, null).Run(
            cohort,
            Method.ALearning,
            cohort.Size,
            lanes,
            Seed,
            cancellation
        );
        int width = cohort.Stages.Sum(stage => stage.Main.Width + ((stage.Arms - 1) * stage.Contrast.Width));
        return () =>
            [
                .. results
                    .Causes.Zip(results.Coefficients, (cause, values) => Flatten(cause, values, width))
                    .SelectMany(row => row),
            ];
    }

    private static Func<double[]> Regress(
        RegressionInput[] dataSets,
        bool logistic,
        IBackend backend,
        int lanes,
        CancellationToken cancellation
    )
    {
        IEnumerable<RegressionInput> inputs = Enumerable.Range(0, lanes).Select(lane => dataSets[lane % dataSets.Length]);
        RegressionBatch batch = new Regressions(inputs, logistic).Solve(backend, null, cancellation);
        return () => [.. batch.SelectMany(fit => Flatten(fit.Status, fit.Coefficients.Concat(fit.StandardErrors), 2 * Terms))];
    }

    private static double[] Flatten(FailureCause cause, IEnumerable<double> values, int width) =>
        [(int)cause, .. cause == FailureCause.None ? values : new double[width]];

    private static RegressionInput Draw(int number)
    {
        var stream = new RandomStream(Seed, Purpose.Data, (uint)number, 0);
        double[] design = [.. Enumerable.Range(0, Rows * Terms).Select(at => at < Rows ? 1 : stream.Normal(at))];
        double[] response = [.. Enumerable.Range(0, Rows).Select(row => stream.Normal(row) < design[Rows + row] ? 1.0 : 0.0)];
        return new RegressionInput(design, response);
    }
}
