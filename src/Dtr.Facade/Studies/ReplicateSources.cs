using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Facade;

/// <summary>Chooses what runs each cell of a study, and keeps it open for the cells that follow.</summary>
internal sealed class ReplicateSources(PartialStudy study, EngineOptions options) : IDisposable
{
    private EngineReplicateSource? engine;
    private CoreReplicateSource? nested;
    private CoreReplicateSource? plain;

    public IReplicateSource For(ReplicateJob job)
    {
        if (study.Options.HasBootstrap)
        {
            string? reason = job
                .Methods.Select(method => EngineLimits.WhyNot(job.Cell.Model, method))
                .FirstOrDefault(why => why is not null);
            return reason is null ? nested ??= OpenNested() : Plain(reason);
        }

        return EngineLimits.WhyNot(job) is { } limit
            ? Plain(limit)
            : engine ??= EngineReplicateSource.Open(options, job, study.RemainingReplicates());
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
        return new CoreReplicateSource(
            options.ThreadCount,
            study.Options.Learner,
            new EngineResampler(new FitOptions(), settled)
        );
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
        study.Credit(
            [],
            [Note.Info($"The study ran through Core's plain estimators, which are far slower than the engine, because {reason}.")]
        );
        return plain ??= new CoreReplicateSource(options.ThreadCount, study.Options.Learner, null);
    }
}
