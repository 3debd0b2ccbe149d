using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>The joint covariance of the coefficients that a fit lists: stage 1's main, contrast and curvature, then stage 2's.</summary>
internal static class CoefficientCovariance
{
    /// <summary>Beyond this the matrix would be most of a JSON document.</summary>
    private const int MostCoefficients = 500;

    /// <summary>NaN for a coefficient without a standard error. Empty if none has one, or if they are too many.</summary>
    public static ValueList<ValueList<double>> Of(Valuation valuation, ValueList<StageFit> stages) =>
        Compute(valuation, stages) is { } matrix ? Rows(matrix) : [];

    /// <summary>The total covariance over imputed data sets.</summary>
    public static ValueList<ValueList<double>> Pool(IReadOnlyList<(Valuation Valuation, ValueList<StageFit> Stages)> sets)
    {
        List<Matrix<double>> within = [.. sets.Select(set => Compute(set.Valuation, set.Stages)).OfType<Matrix<double>>()];
        double[][] estimates = [.. sets.Select(set => set.Stages.SelectMany(Listed).Select(row => row.Estimate.Value).ToArray())];
        return within.Count == sets.Count ? Rows(RubinsRules.Pool(estimates, within).Covariance) : [];
    }

    private static IEnumerable<Coefficient> Listed(StageFit stage) => [.. stage.Main, .. stage.Contrast, .. stage.Curvature];

    private static ValueList<ValueList<double>> Rows(Matrix<double> matrix) =>
        [.. matrix.ToRowArrays().Select(row => row.ToValueList())];

    private static Matrix<double>? Compute(Valuation valuation, ValueList<StageFit> stages)
    {
        (Solution solution, Sandwich sandwich) = (valuation.OutcomeModels, valuation.Sandwich);
        List<bool> known = [.. stages.SelectMany(Listed).Select(row => row.Estimate.StandardError.HasValue)];
        if (
            !known.Contains(true)
            || sandwich.Stacked.Count > MostCoefficients
            || ModelRules.Selects(solution.Cohort.Model.Source)
        )
        {
            return null;
        }

        // A stage lists the last of its coefficients: all of them, or those after a learner's main part.
        int[] places =
        [
            .. from stage in solution.Stages.Index()
            let count = Listed(stages[stage.Item.Data.Stage.Number - 1]).Count()
            from place in Enumerable.Range(sandwich.Stacked.Start(stage.Index + 1) - count, count)
            select place,
        ];
        Matrix<double> toTerms = Matrices.BlockDiagonal([.. solution.Stages.Select(stage => stage.FittedModel.Model.ToTerms)]);
        Matrix<double> all = (toTerms * sandwich.OfStages()).TransposeAndMultiply(toTerms);
        return Matrix<double>.Build.Dense(places.Length, places.Length, (a, b) =>
            known[a] && known[b] ? all[places[Math.Min(a, b)], places[Math.Max(a, b)]] : double.NaN
        );
    }
}
