using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of weighted survival curves.</summary>
internal static class SurvivalCharts
{
    public static Chart Curves(
        string title,
        Model model,
        SurvivalCurves grid,
        IEnumerable<(Pen Pen, SurvivalCurve Curve)> curves
    ) =>
        new(
            title,
            new ChartAxis(model.Survival.Value.Time.Select(time => $"Time ({time})").Or("Time from the first decision")),
            new ChartAxis("Share without the event") { Includes = [0, 1] },
            [.. curves.Select(each => new Curve(each.Pen, [.. Steps(each.Curve, grid.End)]))]
        );

    private static IEnumerable<Reading> Steps(SurvivalCurve curve, double end)
    {
        double level = 1;
        yield return new Reading(0, level);
        foreach ((int step, double survival) in curve.Survival.Index())
        {
            if (survival != level || step == SurvivalCurves.Steps)
            {
                double time = end * step / SurvivalCurves.Steps;
                yield return new Reading(time, level);
                yield return new Reading(time, level = survival);
            }
        }
    }
}
