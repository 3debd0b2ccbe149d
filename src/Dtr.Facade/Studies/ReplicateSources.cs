using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Facade;

/// <summary>Chooses what runs each cell of a study, and keeps it open for the cells that follow.</summary>
internal sealed class ReplicateSources(PartialStudy study, EngineOptions options) : IDisposable
{
    private CoreReplicateSource? plain;

    public IReplicateSource For(ReplicateJob job) => Plain("this build has no simulation kernel");

    public void Dispose() => plain?.Dispose();

    private CoreReplicateSource Plain(string reason)
    {
        if (options.Backend is Backend.Cuda or Backend.OpenCL || (options.Backend == Backend.Auto && options.Device.HasValue))
        {
            string asked = options.Backend == Backend.Auto ? "That device" : $"The {options.Backend.Name()} back end";
            throw ProblemException.Model($"{asked} cannot run this study: {reason}. Use --backend cpu, which runs it through Core on all cores.");
        }

        BackendChoice.Check(options);
        study.Credit([], [Note.Info($"The study ran through Core's plain estimators, which are far slower than the engine, because {reason}.")]);
        return plain ??= new CoreReplicateSource(options.ThreadCount, study.Options.Learner, null);
    }
}
