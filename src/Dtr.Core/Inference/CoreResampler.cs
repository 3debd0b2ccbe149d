namespace Dtr.Core;

/// <summary>Refits each resample with the plain estimators, on several cores. It takes any model.</summary>
/// <param name="options">How to fit.</param>
/// <param name="threads">The most threads to use; -1 for all.</param>
/// <param name="finished">Told, from any thread, how many resamples have just been done.</param>
internal sealed class CoreResampler(FitOptions options, int threads = -1, Action<int>? finished = null) : IResampler
{
    public string Name => "core";

    /// <summary>The rows of one resample.</summary>
    public static int[] Draw(int patients, int size, long seed, int resample)
    {
        var stream = new RandomStream(seed, Purpose.Resample, (uint)resample, 0);
        return [.. Enumerable.Range(0, size).Select(position => stream.Below(patients, position))];
    }

    public Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation)
    {
        var results = new Resamples(new FailureCause[count], new double[count][]);
        FitOptions refit = options with { Method = method };
        Parallel.For(
            0,
            count,
            new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = threads },
            index =>
            {
                double[] counts = new double[cohort.Size];
                Array.ForEach(Draw(cohort.Size, size, seed, index + 1), row => counts[row]++);
                (results.Causes[index], results.Coefficients[index]) = Results
                    .Catch(() => new Induction(Nuisance.Weigh(cohort, counts).ForMethod(refit), refit, cancellation).Solve())
                    .Match(
                        solution => (FailureCause.None, solution.Stages.SelectMany(stage => stage.Estimates).ToArray()),
                        problem => (problem.Cause, [])
                    );
                finished?.Invoke(1);
            }
        );
        return results;
    }
}
