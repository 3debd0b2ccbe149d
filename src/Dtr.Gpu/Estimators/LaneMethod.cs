using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A method as the kernels compute it. The engine declines any method that is not among <see cref="All"/>.</summary>
/// <param name="Method">Core's estimator, whose results it must give.</param>
/// <param name="Weight">A patient's weight in the estimating function.</param>
/// <param name="CentresInstruments">Whether the instruments have 1{A = j} - π_j in place of 1{A = j}, which makes the equations unsymmetric.</param>
/// <param name="ReplacesResponse">Whether the pseudo-outcome is the best fitted Q, rather than the response plus the regret.</param>
internal sealed record LaneMethod(Method Method, LaneWeight Weight, bool CentresInstruments = false, bool ReplacesResponse = false)
{
    public static IReadOnlyList<LaneMethod> All { get; } =
        [
            new(Method.QLearning, LaneWeight.Precision, ReplacesResponse: true), // Schulte et al. (2014), equations (26) and (27)
            new(Method.ALearning, LaneWeight.None, CentresInstruments: true), // Equations (30) and (31)
            new(Method.Dwols, LaneWeight.Overlap), // Equation (27) with balancing weights, and A-learning's pseudo-outcome
        ];

    public bool UsesPropensity => Method.Estimator().UsesPropensity;

    public static LaneMethod Of(Method method) => All.Single(each => each.Method == method);
}

internal enum LaneWeight
{
    None,
    Precision,
    Overlap,
}
