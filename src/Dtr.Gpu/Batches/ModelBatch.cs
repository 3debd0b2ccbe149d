using System.Collections;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>One model fitted to each data set, in the order they were given.</summary>
public sealed class ModelBatch : IReadOnlyList<ModelEstimate>
{
    private readonly ModelEstimate[] estimates;

    internal ModelBatch(Backend backend, ModelEstimate[] estimates) => (Backend, this.estimates) = (backend, estimates);

    /// <summary>The back end that ran; never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend { get; }

    /// <inheritdoc />
    public int Count => estimates.Length;

    /// <inheritdoc />
    public ModelEstimate this[int index] =>
        (uint)index < (uint)Count ? estimates[index] : throw new ArgumentOutOfRangeException(nameof(index));

    /// <inheritdoc />
    public IEnumerator<ModelEstimate> GetEnumerator() => estimates.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>A model's coefficients in one data set. <see cref="Learning.Fit"/> gives the same ones, with errors, values and a regime.</summary>
public sealed record ModelEstimate
{
    internal ModelEstimate(FailureCause status) => Status = status;

    /// <summary><see cref="FailureCause.None"/>, or why there is no estimate.</summary>
    public FailureCause Status { get; internal init; }

    /// <summary>The patients who were analysed, after any were left out for missing values; 0 where the data could not be used.</summary>
    public int Patients { get; internal init; }

    /// <summary>The treatment-free coefficients, stage 1 first; empty after a failure.</summary>
    public ValueList<StageCoefficient> Main { get; internal init; } = [];

    /// <summary>The contrast coefficients: stage 1 first, then option by option, then term by term; empty after a failure.</summary>
    public ValueList<StageCoefficient> Contrast { get; internal init; } = [];

    /// <summary>What reading the data set gave cause to say, including why it could not be used.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];
}

/// <summary>One coefficient of a stage.</summary>
/// <param name="Stage">The stage's place in time, from 1.</param>
/// <param name="Term">The term as R's <c>model.matrix</c> names it.</param>
/// <param name="Option">The option that a contrast coefficient compares with the reference.</param>
/// <param name="Value">The estimate, on the outcome's own scale and sign.</param>
public sealed record StageCoefficient(int Stage, string Term, Maybe<string> Option, double Value);
