using System.Collections;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A regression of each data set, in the order they were given.</summary>
public sealed class RegressionBatch : IReadOnlyList<RegressionEstimate>
{
    private readonly int terms;

    // For each data set, the outputs of its lane: the status, the coefficients, the standard errors.
    private readonly double[] outputs;

    internal RegressionBatch(Backend backend, int terms, double[] outputs) =>
        (Backend, this.terms, this.outputs) = (backend, terms, outputs);

    /// <summary>The back end that ran; never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend { get; }

    /// <inheritdoc />
    public int Count => outputs.Length / RegressionLayout.CountOutputs(terms);

    /// <inheritdoc />
    public RegressionEstimate this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            ReadOnlySpan<double> lane = outputs.AsSpan(index * RegressionLayout.CountOutputs(terms));
            var status = (FailureCause)lane[0];
            ReadOnlySpan<double> errors = lane.Slice(1 + terms, terms);
            return status == FailureCause.None
                ? new RegressionEstimate(
                    status,
                    ValueList.Create(lane.Slice(1, terms)),
                    double.IsNaN(errors[0]) ? [] : ValueList.Create(errors)
                )
                : new RegressionEstimate(status, [], []);
        }
    }

    /// <inheritdoc />
    public IEnumerator<RegressionEstimate> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The regression of one data set.</summary>
public sealed record RegressionEstimate
{
    internal RegressionEstimate(FailureCause status, ValueList<double> coefficients, ValueList<double> standardErrors) =>
        (Status, Coefficients, StandardErrors) = (status, coefficients, standardErrors);

    /// <summary><see cref="FailureCause.None"/>, or why there is no estimate.</summary>
    public FailureCause Status { get; }

    /// <summary>One for each column of the design; empty after a failure.</summary>
    public ValueList<double> Coefficients { get; }

    /// <summary>The model-based ones of R's <c>lm</c> and <c>glm</c>; empty after a failure, or when least squares has no row to spare.</summary>
    public ValueList<double> StandardErrors { get; }
}
