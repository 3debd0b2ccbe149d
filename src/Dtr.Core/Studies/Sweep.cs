namespace Dtr.Core;

/// <summary>One axis of a study: a parameter that takes several values, or parameters that move together.</summary>
public sealed record Sweep
{
    private Sweep(ValueList<SweptParameter> parameters) => Parameters = parameters;

    /// <summary>The parameters. The i-th point of the axis gives each its i-th value.</summary>
    public ValueList<SweptParameter> Parameters { get; }

    /// <summary>Sweeps one parameter, or <c>n</c>, over the given values.</summary>
    public static Sweep Over(string name, IEnumerable<double> values) => new([new SweptParameter(name, values.ToValueList())]);

    /// <summary>Sweeps one parameter, or <c>n</c>, over evenly spaced values, both ends included.</summary>
    public static Sweep Evenly(string name, double from, double to, int points) =>
        Over(
            name,
            Enumerable
                .Range(0, Math.Max(0, points))
                .Select(i => i == 0 ? from : ((from * (points - 1 - i)) + (to * i)) / (points - 1))
        );

    /// <summary>Joins sweeps of equal length into one axis, along which they move together.</summary>
    public static Sweep Paired(IEnumerable<Sweep> sweeps) => new([.. sweeps.SelectMany(sweep => sweep.Parameters)]);
}

/// <summary>The values that a parameter takes in a <see cref="Sweep"/>.</summary>
/// <param name="Name">One of the scenario's parameters, or <c>n</c>.</param>
/// <param name="Values">Its values, in order.</param>
public sealed record SweptParameter(string Name, ValueList<double> Values);
