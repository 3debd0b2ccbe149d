using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// Runs bootstraps on the back end that the options choose, which it opens when first needed, or through Core for a model that
/// the kernels cannot take. Several threads may use it at once.
/// </summary>
/// <param name="fit">The options of the fit, for Core.</param>
/// <param name="engine">Where to run.</param>
/// <param name="finished">Told, from any thread, how many more resamples are done.</param>
internal sealed class EngineResampler(FitOptions fit, EngineOptions engine, Action<int>? finished = null)
    : IResampler,
        IDisposable
{
    private readonly Lock gate = new();
    private IBackend? backend;
    private volatile bool usedCore;

    public string Name =>
        usedCore ? "core" : backend?.Name ?? (engine.Backend == Backend.Auto ? Backend.Cpu : engine.Backend).Name();

    public Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation)
    {
        string? reason = EngineLimits.WhyNot(cohort.Model, method);
        if (reason is null)
        {
            return new ResampleBatch(Open(cohort, count), finished).Run(cohort, method, size, count, seed, cancellation);
        }

        if (engine.Backend is Backend.Cuda or Backend.OpenCL)
        {
            throw ProblemException.Usage(
                $"The {engine.Backend.Name()} back end cannot run this bootstrap, because {reason}. Leave the back end out."
            );
        }

        usedCore = true;
        return new CoreResampler(fit, engine.ThreadCount, finished).Run(cohort, method, size, count, seed, cancellation);
    }

    public void Dispose() => backend?.Dispose();

    private IBackend Open(Cohort cohort, int count)
    {
        lock (gate)
        {
            return backend ??= BackendChoice.Open(
                engine,
                new JobSize(count, cohort.Size, EngineLimits.Coefficients(cohort.Model))
            );
        }
    }
}
