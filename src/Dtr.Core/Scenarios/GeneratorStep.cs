namespace Dtr.Core;

/// <summary>How a step makes its value, from its arguments and from one uniform u or standard normal z of its own stream.</summary>
internal enum Distribution
{
    /// <summary>No draw: the one argument.</summary>
    Computed,

    /// <summary>mean + sd * z, for sd of 0 or more.</summary>
    Normal,

    /// <summary>1 if u &lt; p, else 0, for p from 0 to 1.</summary>
    Bernoulli,

    /// <summary>min + (max - min) * u, for min at most max.</summary>
    Uniform,

    /// <summary>-log(u) / rate, for a positive rate.</summary>
    Exponential,

    /// <summary>exp(meanlog + sdlog * z), for sdlog of 0 or more.</summary>
    Lognormal,

    /// <summary>The first category whose running sum of weights exceeds u times their total. No weight is negative, and one is positive.</summary>
    Categorical,

    /// <summary>No draw: the number of the patient's cluster, from 1.</summary>
    ClusterNumber,

    /// <summary>scale * (-log(u))^(1 / shape), for a positive shape and scale.</summary>
    Weibull,
}

/// <summary>A statement of a generator.</summary>
/// <param name="Variable">What it makes.</param>
/// <param name="Stream">The variable word of its random stream: its place among the draws as written, from 0.</param>
/// <param name="Distribution">How.</param>
/// <param name="Arguments">The distribution's arguments, in R's order and with defaults filled in.</param>
internal sealed record GeneratorStep(
    ColumnValue Variable,
    uint Stream,
    Distribution Distribution,
    ValueList<Expression> Arguments
)
{
    /// <summary>The values of a categorical draw, one for each weight.</summary>
    public ValueList<Cell> Categories { get; init; } = [];

    /// <summary>
    /// Whether an NA written in the generator can propagate to it. If so, a missing argument or result is a missing value. If not, it
    /// is an invalid value, as an infinite result or an argument out of range always is.
    /// </summary>
    public bool MayBeMissing { get; init; }

    /// <summary>Whether the patients of a cluster share one random number.</summary>
    public bool IsPerCluster { get; init; }

    /// <summary>Whether it is the time at which a patient is censored, or the indicator that they are.</summary>
    public bool IsCensoring { get; init; }

    public bool IsDraw => Distribution is not (Distribution.Computed or Distribution.ClusterNumber);

    /// <summary>The statement as written, for messages.</summary>
    public string Text { get; init; } = "";

    public IEnumerable<string> Reads => Arguments.SelectMany(argument => argument.ColumnNames());
}
