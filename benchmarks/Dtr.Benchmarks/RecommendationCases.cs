using BenchmarkDotNet.Attributes;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Benchmarks;

/// <summary>One midstream patient's recommendation, with its interval and range check, from a regime that was saved and loaded.</summary>
[MemoryDiagnoser]
public class RecommendationCases
{
    private readonly Regime regime;

    public RecommendationCases()
    {
        string path = LargeTrial.WriteTemporaryFile(1000);
        regime = RegimeFiles.Parse(LargeTrial.Fit(path).Regime.ToJson());
        File.Delete(path);
    }

    [Benchmark]
    public Treat BuildHistoryAndRecommend() =>
        (Treat)regime.Recommend(History.Empty.With("a1", 1).With("z1", 0.3).With("z2", -1));
}
