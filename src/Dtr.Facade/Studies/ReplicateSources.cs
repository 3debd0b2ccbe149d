using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Facade;

/// <summary>Chooses what runs each cell of a study, and keeps it open for the cells that follow.</summary>
/// <param name="options">Where to run.</param>
/// <param name="learner">The learner for flexible parts.</param>
/// <param name="replicates">About how many replicates are to be run in all, which settles whether a GPU repays its start.</param>
/// <param name="tell">Takes the reason whenever the engine is passed over.</param>
internal sealed class ReplicateSources(
    EngineOptions options,
    Maybe<IRegressionLearner> learner,
    long replicates,
    Action<Note> tell
) : IDisposable
{
    private EngineReplicateSource? engine;
    private CoreReplicateSource? nested;
    private CoreReplicateSource? plain;

    public IReplicateSource For(ReplicateJob job)
    {
        if (job.Intervals is { Kind: not IntervalKind.Sandwich })
        {
            string? reason = job
                .Methods.Select(method => EngineLimits.WhyNot(job.Cell.Model, method))
                .FirstOrDefault(why => why is not null);
            return reason is null ? nested ??= OpenNested() : Plain(reason);
        }

        return EngineLimits.WhyNot(job) is { } limit
            ? Plain(limit)
            : engine ??= EngineReplicateSource.Open(options, job, replicates);
    }

    public void Dispose()
    {
        engine?.Dispose();
        nested?.Dispose();
        plain?.Dispose();
    }

    /// <summary>Each thread takes a whole replicate, resamples and all, so none waits while another fits or sorts.</summary>
    private CoreReplicateSource OpenNested()
    {
        // The resampler opens its back end when first used, so its name is settled here.
        DeviceInfo? device = BackendChoice.Choose(options, default, Drivers.Survey);
        EngineOptions settled = options with { Backend = device?.Backend ?? Backend.Cpu, Threads = 1 };
        return new CoreReplicateSource(options.ThreadCount, learner, new EngineResampler(new FitOptions(), settled));
    }

    private CoreReplicateSource Plain(string reason)
    {
        if (options.Backend is Backend.Cuda or Backend.OpenCL || (options.Backend == Backend.Auto && options.Device.HasValue))
        {
            string asked = options.Backend == Backend.Auto ? "That device" : $"The {options.Backend.Name()} back end";
            throw ProblemException.Model(
                $"{asked} cannot run this study, because {reason}. With --backend cpu it runs through Core on all cores."
            );
        }

        BackendChoice.Check(options);
        tell(
            Note.Info($"The study ran through Core's plain estimators, which are far slower than the engine, because {reason}.")
        );
        return plain ??= new CoreReplicateSource(options.ThreadCount, learner, null);
    }
}
