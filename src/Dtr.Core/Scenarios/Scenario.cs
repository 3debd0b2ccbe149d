namespace Dtr.Core;

/// <summary>A way to generate patients, and the model to fit to them. The model's parameters serve both.</summary>
/// <param name="Model">The model fitted to each replicate.</param>
/// <param name="Patients">The number of patients in a replicate: n.</param>
/// <param name="Generate">One statement a line, in order: <c>x ~ normal(0, 1)</c> draws and <c>y = 2*x</c> computes.</param>
public sealed record Scenario(Model Model, int Patients, string Generate)
{
    /// <summary>
    /// For each stage, the true contrast coefficients as expressions in the parameters, option by option and then term by term.
    /// For a dose, the curvature's follow the contrast's.
    /// A stage whose list is empty or absent has no known truth.
    /// </summary>
    public ValueList<ValueList<string>> Truth { get; init; } = [];

    /// <summary>
    /// For each stage, its best option or dose as an expression in the generated variables, for a true rule that the contrast cannot express.
    /// Where it is empty or absent, the best is that of <see cref="Truth"/>.
    /// </summary>
    public ValueList<string> Optimal { get; init; } = [];

    /// <summary>
    /// The patients in each generated cluster: a whole number, or a parameter's name. The clusters' numbers are the variable that
    /// <see cref="Model.Cluster"/> names, or else <c>cluster</c>, and <c>u ~ per_cluster(normal(0, 1))</c> draws once for each.
    /// </summary>
    public Maybe<string> ClusterSize { get; init; }
}
