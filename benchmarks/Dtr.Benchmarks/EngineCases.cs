using BenchmarkDotNet.Attributes;
using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Benchmarks;

/// <summary>One replicate or resample on one core: the engine at each width that is worth timing, and Core's plain loop.</summary>
[MemoryDiagnoser]
public class EngineCases
{
    private const int Batch = 1024;
    private const int PlainBatch = 8;

    private Func<int, double> widest = null!;
    private Func<int, double> twoLanes = null!;
    private Func<int, double> plain = null!;
    private Func<int, double> resamples = null!;

    [Params("one-decision", "two-decision", "hiv")]
    public string Scenario { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        widest = Workloads.Replicates(new EngineReplicateSource(new CpuBackend(threads: 1)), Scenario);
        twoLanes = Workloads.Replicates(new EngineReplicateSource(new CpuBackend(threads: 1, width: 2)), Scenario);
        plain = Workloads.Replicates(new CoreReplicateSource(1, default, null), Scenario);
        resamples = Workloads.Resamples(new ResampleBatch(new CpuBackend(threads: 1)), Scenario);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch)]
    public double Replicate() => widest(Batch);

    [Benchmark(OperationsPerInvoke = Batch)]
    public double ReplicateOnTwoLanes() => twoLanes(Batch);

    [Benchmark(OperationsPerInvoke = PlainBatch)]
    public double ReplicateInCore() => plain(PlainBatch);

    [Benchmark(OperationsPerInvoke = Batch)]
    public double Resample() => resamples(Batch);
}
