namespace Dtr.Core;

/// <summary>A number estimated from data.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">Its sandwich standard error; absent where it rests on a flexible Q-function or on selected terms.</param>
/// <param name="Interval">Its confidence interval: from the bootstrap for main and contrast coefficients when one was run, otherwise Wald.</param>
/// <param name="PValue">The two-sided p-value against zero that goes with the interval; absent where it has no meaning.</param>
public sealed record Estimate(double Value, Maybe<double> StandardError, Maybe<Interval> Interval, Maybe<double> PValue)
{
    /// <summary>What pooling over imputed data sets found; absent without <see cref="Model.Imputation"/>.</summary>
    public Maybe<Pooling> Pooling { get; internal init; }

    /// <summary>A log time as a time, or a difference of them as a ratio. The interval carries over, and the standard error does not.</summary>
    internal Estimate Exponentiated(double sign = 1)
    {
        double Exp(double log) => Math.Exp(sign * log);
        return new Estimate(
            Exp(Value),
            default,
            Interval.Select(ends => new Interval(
                Math.Min(Exp(ends.Lower), Exp(ends.Upper)),
                Math.Max(Exp(ends.Lower), Exp(ends.Upper))
            )),
            PValue
        );
    }
}

/// <summary>How much an estimate that is pooled by Rubin's rules depends on the imputed values.</summary>
/// <param name="DegreesOfFreedom">Barnard and Rubin's, for the t distribution behind its interval and p-value.</param>
/// <param name="FractionOfMissingInformation">The share of the information about it that the missing values took away.</param>
public sealed record Pooling(double DegreesOfFreedom, double FractionOfMissingInformation);

/// <summary>A confidence interval.</summary>
/// <param name="Lower">Its lower end.</param>
/// <param name="Upper">Its upper end.</param>
public sealed record Interval(double Lower, double Upper);

/// <summary>One row of a coefficient table.</summary>
/// <param name="Term">The term as R's <c>model.matrix</c> names it, or the name of a nonlinear parameter.</param>
/// <param name="Option">The option that a contrast or propensity coefficient compares with the reference.</param>
/// <param name="Estimate">The estimate, on the outcome's own scale and sign.</param>
public sealed record Coefficient(string Term, Maybe<string> Option, Estimate Estimate)
{
    /// <summary>The name under which stages share this coefficient.</summary>
    public Maybe<string> SharedAs { get; internal init; }
}
