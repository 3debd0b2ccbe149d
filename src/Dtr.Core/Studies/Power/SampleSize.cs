namespace Dtr.Core;

/// <summary>The least n at which a trial has the power wanted, as simulation finds it.</summary>
public sealed record SampleSize
{
    internal SampleSize(Scenario scenario, PowerOptions options) => (Scenario, Options) = (scenario, options);

    /// <summary>The scenario, with the settings applied.</summary>
    public Scenario Scenario { get; }

    /// <summary>What was looked for.</summary>
    public PowerOptions Options { get; }

    /// <summary>The least n; absent if none up to <see cref="PowerOptions.MostPatients"/> will do, or the true effect is 0.</summary>
    public Maybe<int> Patients { get; internal init; }

    /// <summary>The lower end of a 95% Monte Carlo interval for <see cref="Patients"/>.</summary>
    public Maybe<int> Lower { get; internal init; }

    /// <summary>The upper end; absent also where it lies past <see cref="PowerOptions.MostPatients"/>.</summary>
    public Maybe<int> Upper { get; internal init; }

    /// <summary>The power at <see cref="Patients"/>, interpolated between the nearest points that have all the replicates.</summary>
    public Maybe<MonteCarloFigure> Power { get; internal init; }

    /// <summary>Each n that was simulated, in ascending order.</summary>
    public ValueList<PowerPoint> Curve { get; internal init; } = [];

    /// <summary>The rejections under <see cref="PowerOptions.NullSettings"/>: at <see cref="Patients"/>, or without one at the scenario's n.</summary>
    public Maybe<PowerPoint> Size { get; internal init; }

    /// <summary>The true value of what is tested. A coefficient's is the scenario's own, and has no Monte Carlo error.</summary>
    public Maybe<MonteCarloFigure> TrueEffect { get; internal init; }

    /// <summary>As <see cref="Study.Backend"/>.</summary>
    public string Backend { get; internal init; } = "";

    /// <summary>The wall time of the whole search, kernel compilation included.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Warnings, and choices that were made for the analyst.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    /// <summary>What counts as a success, as a clause.</summary>
    internal string Success { get; init; } = "";

    /// <summary>Whether there was no search, because the true effect is 0.</summary>
    internal bool HasNoEffect { get; init; }

    /// <summary>n moves in multiples of this: the size of a cluster.</summary>
    internal int Step { get; init; } = 1;

    /// <summary>The embedded regimes that the aim involves.</summary>
    internal ValueList<TrueRegime> Regimes { get; init; } = [];
}
