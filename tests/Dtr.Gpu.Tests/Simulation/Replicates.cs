using Dtr.IO;

namespace Dtr.Gpu.Tests;

/// <summary>One method's results in one replicate. A failure has no numbers.</summary>
internal sealed record Outcome(FailureCause Cause, double[] Numbers);

/// <summary>Runs replicates and compares them.</summary>
internal static class Replicates
{
    public static readonly ValueList<Method> EveryMethod = [Method.QLearning, Method.ALearning, Method.Dwols];

    public static ScenarioCell Cell(string toml) => ScenarioCell.Create(ScenarioFile.Parse(toml, "test"));

    public static ScenarioCell BuiltIn(string name) => Cell(File.ReadAllText(Repository.File($"scenarios/{name}.toml")));

    public static ReplicateJob Job(
        ScenarioCell cell,
        int valuePatients = 0,
        IntervalOptions intervals = null,
        ValueList<Method> methods = null
    ) => new(cell, methods ?? EveryMethod, -7_000_000_011, valuePatients, intervals);

    /// <summary>For each method and replicate: the estimates, then any standard errors, then any values.</summary>
    public static Outcome[][] Run(IReplicateSource source, ReplicateJob job, int count, int first = 1)
    {
        Outcome[][] outcomes = [.. job.Methods.Select(_ => new Outcome[count])];
        source.Run(
            job,
            first,
            count,
            block =>
            {
                for (int i = 0; i < block.Count * job.Methods.Count; i++)
                {
                    outcomes[i / block.Count][block.First - first + (i % block.Count)] = Read(
                        job,
                        block,
                        block.Methods[i / block.Count],
                        i % block.Count
                    );
                }
            },
            CancellationToken.None
        );
        return outcomes;
    }

    public static Outcome[][] Run(IBackend backend, ReplicateJob job, int count, int first = 1) =>
        Run(new EngineReplicateSource(backend), job, count, first);

    /// <summary>Checks the engine against Core, replicate by replicate, and gives the causes of all methods.</summary>
    public static FailureCause[] AssertAgree(IBackend backend, ReplicateJob job, int count, double tolerance = 1e-9)
    {
        Assert.Null(EngineLimits.WhyNot(job));
        Outcome[][] expected = Run(new CoreReplicateSource(1, default, null), job, count);
        Outcome[][] actual = Run(backend, job, count);
        for (int method = 0; method < expected.Length; method++)
        {
            AssertClose(expected[method], actual[method], tolerance, job.Methods[method].Key());
        }

        return [.. expected.SelectMany(outcomes => outcomes).Select(outcome => outcome.Cause)];
    }

    /// <summary>Each number is judged against its own size plus its usual size, so one that happens to be near 0 is not held to more.</summary>
    public static void AssertClose(Outcome[] expected, Outcome[] actual, double tolerance, string label)
    {
        Assert.Equal(expected.Select(outcome => outcome.Cause), actual.Select(outcome => outcome.Cause));
        Outcome[] usable = [.. expected.Where(outcome => outcome.Cause == FailureCause.None)];
        for (int j = 0; usable.Length > 0 && j < usable[0].Numbers.Length; j++)
        {
            double usual = usable.Select(outcome => Math.Abs(outcome.Numbers[j])).Order().ElementAt(usable.Length * 3 / 4);
            for (int i = 0; i < expected.Length; i++)
            {
                (double want, double got) =
                    expected[i].Cause == FailureCause.None ? (expected[i].Numbers[j], actual[i].Numbers[j]) : (0, 0);
                Assert.True(
                    want.Equals(got) || Math.Abs(want - got) <= tolerance * (usual + Math.Abs(want)),
                    $"{label}, replicate {i + 1}, number {j}: expected {want:R}, got {got:R}"
                );
            }
        }
    }

    public static void AssertIdentical(Outcome[][] expected, Outcome[][] actual) =>
        Assert.Equal(Flatten(expected), Flatten(actual));

    private static IEnumerable<long> Flatten(Outcome[][] outcomes) =>
        outcomes
            .SelectMany(method => method)
            .SelectMany(outcome => outcome.Numbers.Select(BitConverter.DoubleToInt64Bits).Append((long)outcome.Cause));

    private static Outcome Read(ReplicateJob job, ReplicateBlock block, MethodBlock results, int index)
    {
        IEnumerable<double> Column(double[] values) => values.Where((_, at) => at % ReplicateBlock.Size == index);
        return new Outcome(
            results.Causes[index],
            results.Causes[index] != FailureCause.None
                ? []
                :
                [
                    .. Column(results.Estimates),
                    .. job.Intervals is null ? [] : Column(results.StandardErrors),
                    .. job.ValuePatients == 0 ? [] : Column(results.Values),
                    .. job.ValuePatients == 0 || job.Cell.Optimal is null
                        ? []
                        : Column(results.SquaredDifferences).Append(block.OptimalValues[index]),
                ]
        );
    }
}
