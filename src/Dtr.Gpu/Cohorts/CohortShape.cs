using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>All of a cohort that a kernel's code depends on. Cohorts of one shape share a compilation, whatever their data and size.</summary>
internal sealed record CohortShape(Method Method, double Direction, ValueList<StageShape> Stages, ValueList<TermsShape> Dropouts)
{
    /// <param name="cohort">The cohort.</param>
    /// <param name="method">The estimator.</param>
    /// <param name="isPadded">Whether rows may be added that nobody is active in.</param>
    public static CohortShape Of(Cohort cohort, Method method, bool isPadded) =>
        new(
            method,
            cohort.Model.Direction,
            [.. cohort.Stages.Select(stage => StageShape.Of(stage, method, isPadded))],
            [.. cohort.Dropouts.Select(dropout => TermsShape.Of(dropout.Terms))]
        )
        {
            IsWeighted = cohort.Sampling.IsWeighted,
            HasClusters = cohort.Sampling.Clusters is not null,
        };

    public bool IsWeighted { get; private init; }

    public bool HasClusters { get; private init; }

    public int Coefficients => Stages.Sum(stage => stage.Main.Width + ((stage.Arms - 1) * stage.Contrast.Width));
}

/// <summary>Which columns a stage needs.</summary>
internal sealed record StageShape(int Arms, TermsShape Main, TermsShape Contrast)
{
    public bool IsEveryoneActive { get; init; }

    public bool IsEveryArmOpen { get; init; }

    public bool HasOffset { get; init; }

    public bool HasPrecision { get; init; }

    public bool HasKnownProbabilities { get; init; }

    public TermsShape? Propensity { get; init; }

    public static StageShape Of(StageData stage, Method method, bool isPadded) =>
        new(stage.Arms, TermsShape.Of(stage.Main), TermsShape.Of(stage.Contrast))
        {
            IsEveryoneActive = !isPadded && !stage.Active.AsSpan().Contains(0),
            IsEveryArmOpen = Array.TrueForAll(stage.Treatment.Feasible, open => open.AsSpan().SequenceEqual(stage.Active)),
            HasOffset = stage.Stage.Main.Offsets.Count > 0,
            HasPrecision = LaneMethod.Of(method).Weight == LaneWeight.Precision && stage.Stage.Variance is not null,
            HasKnownProbabilities = method.Estimator().UsesPropensity && stage.KnownProbabilities is not null,
            Propensity = method.Estimator().UsesPropensity && stage.Propensity is { } terms ? TermsShape.Of(terms) : null,
        };
}

/// <summary>A formula's columns. An intercept is not stored.</summary>
internal sealed record TermsShape(int Width, bool HasIntercept)
{
    public int Stored => Width - (HasIntercept ? 1 : 0);

    public static TermsShape Of(Basis basis) => new(basis.Width, basis.Names is [Term.Intercept, ..]);
}
