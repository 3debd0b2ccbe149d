namespace Dtr.Core;

/// <summary>What a search for a sample size looks for. The same options give the same result on any number of threads.</summary>
/// <param name="Aim">What a trial must achieve.</param>
public sealed record PowerOptions(PowerAim Aim)
{
    /// <summary>The power wanted.</summary>
    public double Target { get; init; } = 0.8;

    /// <summary>The largest n to try.</summary>
    public int MostPatients { get; init; } = 20_000;

    /// <summary>The simulated trials at each n near the answer. The rest of the curve has fewer.</summary>
    public int Replicates { get; init; } = 10_000;

    /// <summary>Fixes every random number. All values of n share them.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>One minus the test's significance level, or the confidence level of the set of best regimes.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>As <see cref="IntervalOptions.SmallSample"/>.</summary>
    public bool SmallSample { get; init; }

    /// <summary>Values that replace the scenario's own. One for <c>n</c> adds that n to the curve.</summary>
    public ValueList<Parameter> Settings { get; init; } = [];

    /// <summary>Further values under which the null hypothesis holds. With any, the test's size is simulated too.</summary>
    public ValueList<Parameter> NullSettings { get; init; } = [];

    /// <summary>The learner for stages that have <see cref="Stage.Flexible"/> parts.</summary>
    public Maybe<IRegressionLearner> Learner { get; init; }

    internal IntervalOptions Intervals => new() { Level = Level, SmallSample = SmallSample };

    internal bool IsTest => Aim is CoefficientAim or DifferenceAim;

    internal bool UsesIntervals => IsTest || Aim is BestRegimeAim { WholeSet: true };
}
