namespace Dtr.Core;

/// <summary>What a Monte Carlo study runs. The same options give the same result on any number of threads or machines.</summary>
public sealed record StudyOptions
{
    /// <summary>The estimators, each fitted to every replicate. The first that has coefficients is the reference for MSE ratios.</summary>
    public ValueList<Method> Methods { get; init; } = [Method.QLearning, Method.ALearning];

    /// <summary>The number of data sets in each cell.</summary>
    public int Replicates { get; init; } = 10_000;

    /// <summary>Fixes every random number. All cells share them.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The fresh patients on whom each replicate's regimes are valued; 0 skips regime values.</summary>
    public int ValuePatients { get; init; } = 200;

    /// <summary>Values that replace the scenario's own, for its parameters or for <c>n</c>.</summary>
    public ValueList<Parameter> Settings { get; init; } = [];

    /// <summary>The axes of a grid of cells. The last one varies fastest.</summary>
    public ValueList<Sweep> Sweeps { get; init; } = [];

    /// <summary>The intervals whose coverage, width and rejection rate are measured. None by default.</summary>
    public Maybe<IntervalOptions> Intervals { get; init; }

    /// <summary>The learner for stages that have <see cref="Stage.Flexible"/> parts.</summary>
    public Maybe<IRegressionLearner> Learner { get; init; }

    /// <summary>The trees among which <see cref="Method.PolicyTree"/> searches.</summary>
    public PolicyTreeOptions PolicyTree { get; init; } = new();

    internal bool HasBootstrap => Intervals.HasValue && Intervals.Value.Kind != IntervalKind.Sandwich;

    /// <summary>The place of the first method that has coefficients, which a search for rules has not; -1 if there is none.</summary>
    internal int Reference => Methods.ToList().FindIndex(method => !method.Searches());
}
