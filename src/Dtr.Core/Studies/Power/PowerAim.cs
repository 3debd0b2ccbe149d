namespace Dtr.Core;

/// <summary>What one trial must achieve to count as a success. Its power is the probability of that.</summary>
public abstract record PowerAim
{
    private protected PowerAim() { }
}

/// <summary>The two-sided Wald test rejects that a contrast coefficient is 0.</summary>
/// <param name="Stage">The stage's number, from 1.</param>
/// <param name="Term">The term, as a fit's contrast table names it.</param>
public sealed record CoefficientAim(int Stage, string Term) : PowerAim
{
    /// <summary>Whether the term is that of a dose's curvature, rather than of its contrast.</summary>
    public bool IsCurvature { get; init; }

    /// <summary>The option whose contrast it is, where the stage has more than two.</summary>
    public Maybe<string> Option { get; init; }

    /// <summary>The estimator. Q-learning by default.</summary>
    public Method Method { get; init; }
}

/// <summary>The two-sided Wald test rejects that two embedded regimes have the same mean, as their weighted means estimate it.</summary>
/// <param name="First">One regime's sequence of options, with "-" for a stage at which it has no choice.</param>
/// <param name="Second">The other's.</param>
public sealed record DifferenceAim(ValueList<string> First, ValueList<string> Second) : PowerAim;

/// <summary>The embedded regime with the best weighted mean is not an inferior one.</summary>
public sealed record BestRegimeAim : PowerAim
{
    /// <summary>A regime is inferior if its true mean falls short of the best by this much or more. With 0, any shortfall counts.</summary>
    public double Margin { get; init; }

    /// <summary>Whether to ask for more: that no inferior regime is in the set that cannot be told from the best.</summary>
    public bool WholeSet { get; init; }
}

/// <summary>The estimated regime's expected regret, its shortfall in mean outcome from the optimal regime, is at most a margin.</summary>
/// <param name="Margin">The most regret that is acceptable, on the outcome's scale.</param>
public sealed record RegretAim(double Margin) : PowerAim
{
    /// <summary>The estimator. Q-learning by default.</summary>
    public Method Method { get; init; }

    /// <summary>The fresh patients on whom each replicate's regret is measured.</summary>
    public int ValuePatients { get; init; } = 2_000;

    /// <summary>The trees among which <see cref="Method.PolicyTree"/> searches.</summary>
    public PolicyTreeOptions PolicyTree { get; init; } = new();
}
