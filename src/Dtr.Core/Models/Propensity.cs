namespace Dtr.Core;

/// <summary>The probability of each option given the history: estimated, or known from the design.</summary>
public abstract record Propensity
{
    private protected Propensity() { }

    /// <summary>An <see cref="EstimatedPropensity"/> with these terms, such as <c>~ age + site</c>.</summary>
    public static Propensity Estimated(string formula) => new EstimatedPropensity(formula);

    /// <summary>A <see cref="KnownPropensity"/>: the same probability of the second of two options for everyone.</summary>
    public static Propensity Known(double chance) => new KnownPropensity(Numerals.Exact(chance));
}

/// <summary>A logistic model, multinomial over each patient's feasible options.</summary>
/// <param name="Formula">Its terms, such as <c>~ age + site</c>.</param>
public sealed record EstimatedPropensity(string Formula) : Propensity;

/// <summary>A known probability of the second of two options.</summary>
/// <param name="Chance">A number or an expression.</param>
public sealed record KnownPropensity(string Chance) : Propensity;

/// <summary>Known probabilities, rescaled over each patient's feasible options. One option may be left out, and takes the remainder.</summary>
/// <param name="Chances">A number or an expression for each option.</param>
public sealed record KnownPropensities(ValueList<OptionExpression> Chances) : Propensity;
