using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The curves of a search for a sample size.</summary>
internal static class PowerCharts
{
    private const string BandKey = "The band is a 95% Monte Carlo interval.";

    private static readonly Pen Line = new(Pen.Of(Method.QLearning).Colour);
    private static readonly Pen Dotted = Pen.Reference with { Dash = Dash.Dotted };

    public static Chart Power(SampleSize size)
    {
        Reading[] readings =
        [
            .. size.Curve.Select(point =>
                new Reading(point.Patients, point.Share, point.Bound(-PowerPoint.Quantile), point.Bound(PowerPoint.Quantile))
            ),
        ];
        Layer[] layers =
        [
            new Guide(Dotted, size.Options.Target, IsVertical: false, "target"),
            .. size.Patients.AsEnumerable().Select(n => new Guide(Dotted, n, IsVertical: true, $"n = {Digits.Whole(n)}")),
            new Curve(Line, readings, HasMarkers: true),
        ];
        return new Chart("Power", Patients(size), new ChartAxis("Power") { Includes = [0, 1] }, layers) { Remark = BandKey };
    }

    /// <summary>It has no data, and so is not drawn, for any aim but regret.</summary>
    public static Chart Regret(SampleSize size)
    {
        IEnumerable<Reading> readings =
            from point in size.Curve
            from regret in point.Regret.AsEnumerable()
            let halfWidth = PowerPoint.Quantile * regret.Mcse.Or(double.NaN)
            select new Reading(point.Patients, regret.Value, regret.Value - halfWidth, regret.Value + halfWidth);
        Layer[] layers = size.Options.Aim is RegretAim aim
            ? [new Guide(Dotted, aim.Margin, IsVertical: false, "margin"), new Curve(Line, [.. readings], HasMarkers: true)]
            : [];
        return new Chart("Mean regret", Patients(size), new ChartAxis("Regret") { Includes = [0] }, layers) { Remark = BandKey };
    }

    private static ChartAxis Patients(SampleSize size) =>
        new("n") { IsLogarithmic = size.Curve[^1].Patients >= 20L * size.Curve[0].Patients };
}
