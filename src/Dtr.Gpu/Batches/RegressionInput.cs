namespace Dtr.Gpu;

/// <summary>One data set for a batched regression. The numbers are not copied, so leave them alone until the call returns.</summary>
/// <param name="design">The design matrix, one whole column after another as in R and Math.NET. An intercept is a column of ones.</param>
/// <param name="response">One number for each row.</param>
/// <param name="weights">One number for each row, none negative, as in R's <c>lm</c> and <c>glm</c>; or empty, for equal weights.</param>
public sealed class RegressionInput(
    ReadOnlyMemory<double> design,
    ReadOnlyMemory<double> response,
    ReadOnlyMemory<double> weights = default
)
{
    internal ReadOnlyMemory<double> Design { get; } = design;

    internal ReadOnlyMemory<double> Response { get; } = response;

    internal ReadOnlyMemory<double> Weights { get; } = weights;

    internal int Rows => Response.Length;
}
