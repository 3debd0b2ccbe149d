using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of a comparison of regimes, each with a section for each estimator.</summary>
internal static class ComparisonTables
{
    public static Grid Means(RegimeComparison comparison)
    {
        var columns = new EstimateColumns(
            comparison.Options.Intervals.Level,
            comparison.Regimes.SelectMany(regime => (Estimate[])[regime.Weighted, regime.Aipw])
        );
        var grid = new Grid([
            GridColumn.Label("Regime"),
            GridColumn.Number("Followers"),
            .. columns.Under("", "Mean"),
            GridColumn.Label("May be best"),
        ]);
        foreach (
            (string name, JointInference inference, Func<ComparedRegime, Estimate> mean) in ComparisonWording.Estimators(
                comparison
            )
        )
        {
            grid.AddSection(name);
            foreach (ComparedRegime regime in comparison.Regimes)
            {
                grid.Add([
                    ComparisonWording.Label(comparison, regime),
                    Digits.Whole(regime.Followers),
                    .. columns.Cells(mean(regime), tested: false),
                    inference.Best.Contains(regime) ? "yes" : "no",
                ]);
            }
        }

        return grid.WithoutEmptyColumns();
    }

    public static Grid Differences(RegimeComparison comparison)
    {
        var columns = new EstimateColumns(
            comparison.Options.Intervals.Level,
            comparison.Differences.SelectMany(pair => (Estimate[])[pair.Weighted, pair.Aipw])
        );
        var grid = new Grid([
            GridColumn.Label("Regimes"),
            .. columns.Under("Weighted", "Difference"),
            .. columns.Under("AIPW", "Difference"),
        ]);
        foreach (RegimeDifference pair in comparison.Differences)
        {
            grid.Add([
                $"{ComparisonWording.Number(comparison, pair.First)} less {ComparisonWording.Number(comparison, pair.Second)}",
                .. columns.Cells(pair.Weighted),
                .. columns.Cells(pair.Aipw),
            ]);
        }

        return grid.WithoutEmptyColumns();
    }
}
