namespace Dtr.Core;

/// <summary>Generates and fits replicates. One source serves every cell of a study, so what it compiles is kept between runs.</summary>
internal interface IReplicateSource : IDisposable
{
    /// <summary>What runs the replicates, as the output names it: cpu, cuda, opencl or core.</summary>
    string Name { get; }

    /// <summary>
    /// Runs <paramref name="count"/> replicates from number <paramref name="first"/>, which is 1 more than a multiple of
    /// <see cref="ReplicateBlock.Size"/>. Every block but the last is full. Blocks are started in ascending order, and each goes
    /// to <paramref name="receive"/> once, from any thread and perhaps out of order; it may be reused when that call returns.
    /// Cancellation, or an exception from <paramref name="receive"/>, stops the threads and is then thrown, unwrapped.
    /// </summary>
    void Run(ReplicateJob job, int first, int count, Action<ReplicateBlock> receive, CancellationToken cancellation);
}

/// <summary>What to do with each replicate of one cell.</summary>
/// <param name="Cell">The scenario, bound at this cell's n and parameters.</param>
/// <param name="Methods">The estimators to fit.</param>
/// <param name="Seed">The key of the random numbers.</param>
/// <param name="ValuePatients">The fresh patients for regime values; 0 for none.</param>
/// <param name="Intervals">The intervals wanted, or null. The engine is only ever asked for the sandwich's standard errors.</param>
internal sealed record ReplicateJob(
    ScenarioCell Cell,
    ValueList<Method> Methods,
    long Seed,
    int ValuePatients,
    IntervalOptions? Intervals
)
{
    /// <summary>Embedded regimes whose <see cref="EmbeddedMeans"/> take the coefficients' place in a block. There is then one method.</summary>
    public ValueList<EmbeddedRegime> Regimes { get; init; } = [];

    public PolicyTreeOptions PolicyTree { get; init; } = new();

    /// <summary>The estimates that each method gives in a replicate.</summary>
    public int Estimates =>
        Regimes.Count == 0 ? Cell.Coefficients.Count
        : Intervals is null ? Regimes.Count
        : Regimes.Count * (Regimes.Count + 1) / 2;

    /// <summary>How one of the methods is fitted, but for the seed and the learner.</summary>
    public FitOptions OptionsFor(Method method) =>
        new FitOptions { Intervals = Intervals ?? new(), PolicyTree = PolicyTree }.For(method, Methods);

    /// <summary>Refuses a method that does not suit the model or the options.</summary>
    public void Check(Maybe<IRegressionLearner> learner)
    {
        foreach (Method method in Methods)
        {
            Core.Methods.Check(Cell.Scenario.Model, OptionsFor(method) with { Learner = learner });
            Cell.Pilot.For(method);
        }
    }
}
