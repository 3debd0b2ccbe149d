using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of a sample size.</summary>
internal static class PowerTables
{
    public static Grid Curve(SampleSize size)
    {
        var grid = new Grid([
            new GridColumn("n", CellKind.Key),
            GridColumn.Number("Replicates"),
            .. GridColumn.Simulated("Power %"),
            .. GridColumn.Simulated("Mean regret"),
            GridColumn.Number("Failed"),
        ]);
        foreach (PowerPoint point in size.Curve)
        {
            grid.Add([
                Digits.Whole(point.Patients),
                Digits.Whole(point.Replicates),
                .. Digits.PercentWithMcse(point.Power),
                .. Digits.WithMcse(point.Regret),
                Digits.Whole(point.Failed),
            ]);
        }

        return grid.WithoutEmptyColumns();
    }

    public static Grid Regimes(SampleSize size)
    {
        var grid = new Grid([
            GridColumn.Label("Regime"),
            .. GridColumn.Simulated("Mean"),
            .. GridColumn.Simulated("Shortfall"),
            GridColumn.Label("Inferior"),
        ]);
        foreach (TrueRegime regime in size.Regimes)
        {
            string inferior = regime.IsInferior ? "yes" : "no";
            grid.Add([
                string.Join(',', regime.Sequence),
                .. Digits.WithMcse(regime.Mean),
                .. Digits.WithMcse(regime.Shortfall),
                size.Options.IsTest ? "" : inferior,
            ]);
        }

        return grid.WithoutEmptyColumns();
    }
}
