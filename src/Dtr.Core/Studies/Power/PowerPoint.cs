namespace Dtr.Core;

/// <summary>The simulated trials of one size.</summary>
public sealed record PowerPoint
{
    /// <summary>The normal quantile of the 95% Monte Carlo intervals.</summary>
    internal const double Quantile = 1.959963984540054;

    internal PowerPoint(int patients, int replicates, int successes) =>
        (Patients, Replicates, Successes) = (patients, replicates, successes);

    /// <summary>The patients in each trial: n.</summary>
    public int Patients { get; }

    /// <summary>The trials, failed ones included.</summary>
    public int Replicates { get; }

    /// <summary>The share of the trials that achieved the aim. One that could not be analysed did not.</summary>
    public MonteCarloFigure Power => Figures.Share(Successes, Replicates).Value;

    /// <summary>The trials that could not be analysed, by cause.</summary>
    public ValueList<FailureCount> Failures { get; internal init; } = [];

    /// <summary>For a <see cref="RegretAim"/>, the mean regret over the trials that could be analysed.</summary>
    public Maybe<MonteCarloFigure> Regret { get; internal init; }

    internal int Successes { get; }

    internal double Share => (double)Successes / Replicates;

    internal int Failed => (int)Failures.Sum(failure => failure.Count);

    internal Maybe<int> FirstFailed { get; init; }

    /// <summary>An estimate of how far the power is shifted by measuring each regret on only so many fresh patients.</summary>
    internal double MeasurementBias { get; init; }

    /// <summary>An end of Wilson's interval for the power: the lower for a negative <paramref name="z"/>.</summary>
    internal double Bound(double z)
    {
        double pull = z * z / Replicates;
        double halfWidth = z * Math.Sqrt(((Share * (1 - Share)) + (pull / 4)) / Replicates);
        return (Share + (pull / 2) + halfWidth) / (1 + pull);
    }
}
