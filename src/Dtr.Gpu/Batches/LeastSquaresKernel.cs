using Dtr.Core;
using static Dtr.Gpu.RegressionLayout;

namespace Dtr.Gpu;

/// <summary>Least squares of one data set in each lane.</summary>
internal static class LeastSquaresKernel
{
    private static readonly Lazy<Kernel> Ordinary = new(() => Record(weighted: false));
    private static readonly Lazy<Kernel> Weighted = new(() => Record(weighted: true));

    public static Kernel For(bool weighted) => (weighted ? Weighted : Ordinary).Value;

    private static Kernel Record(bool weighted) => Kernel.Record("LeastSquares", () =>
        {
            var columns = new Orthogonaliser(weighted);
            Scratch outputs = Part(RegressionPart.Outputs);
            Flow.Pass("Condition", () => outputs[0] = columns.Condition());
            Flow.Pass("Report", () => Report(outputs, weighted ? CountWeightedRows() : Rows.Real));
        });

    private static Real CountWeightedRows()
    {
        var count = new Variable(0);
        Flow.For(Rows, row => count.Value += (Part(RegressionPart.Weights)[row] > 0).Indicator);
        return count.Value;
    }

    // The last column of the inverse makes the residuals from the given columns, so it holds the coefficients, negated.
    private static void Report(Scratch outputs, Real rows)
    {
        Real spare = rows - Terms.Real;
        Real variance = Real.Select(spare > 0, Real.Max(ProductRow(Terms)[Terms], 0) / spare, double.NaN);
        Mask fitted = outputs[0].EqualTo(0);
        Flow.For(Terms, term =>
        {
            outputs[term + 1] = Real.Select(fitted, 0 - SquareColumn(RegressionPart.Inverse, Terms)[term], 0);
            outputs[Terms + term + 1] = Real.Select(fitted, Real.Sqrt(variance) * Real.Sqrt(Orthogonaliser.Variance(term)), 0);
        });

        Mask overflowed = Orthogonaliser.Any(Terms, term => !outputs[term + 1].IsFinite);
        outputs[0] = Real.Select(overflowed, (int)FailureCause.InvalidValue, outputs[0]);
    }
}
