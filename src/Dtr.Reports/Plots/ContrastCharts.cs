using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of one stage's estimated contrasts: along each column, and over the patients.</summary>
internal static class ContrastCharts
{
    private const int MostLevelsAcross = 4;
    private const int MostThresholds = 4;

    /// <summary>A plot for each option and column, with the methods laid over each other.</summary>
    public static IEnumerable<Chart> Curves(IReadOnlyList<Analysis> analyses, int stage) => analyses
        .SelectMany(analysis => analysis.Diagnostics.Value.Stages[stage].Curves.Select(curve => (analysis.Fit.Options.Method, Curve: curve)))
        .Where(each => each.Curve.Points.Count > 0)
        .GroupBy(each => (each.Curve.Option, each.Curve.Column, each.Curve.HeldAt))
        .Select(group => Plot(analyses[0].Fit, stage, [.. group]));

    /// <summary>For each option whose contrast varies, how it is spread over the patients.</summary>
    public static IEnumerable<Chart> Spreads(IReadOnlyList<Analysis> analyses, int stage)
    {
        StageFit first = analyses[0].Fit.Stages[stage];
        foreach ((int option, string name) in first.Options.Index())
        {
            double[][] samples = [.. analyses.Select(analysis => Array.FindAll(analysis.Diagnostics.Value.Stages[stage].Contrasts[option], double.IsFinite))];
            if (samples.Any(sample => sample.Length == 0) || samples.All(sample => sample.Min() == sample.Max()))
            {
                continue;
            }

            var histogram = Histogram.Covering(samples.Min(sample => sample.Min()), samples.Max(sample => sample.Max()), 25);
            Layer[] layers =
            [
                .. analyses.Select((analysis, place) => new Bars(Pen.Of(analysis.Fit.Options.Method), histogram.Of(samples[place]), IsOutline: true)),
                new Guide(Pen.Reference, 0, IsVertical: true),
            ];
            yield return new Chart($"{Against(first, name)}, over the patients", ContrastAxis(analyses[0].Fit, stage), new ChartAxis("Patients"), layers);
        }
    }

    private static Chart Plot(Fit fit, int stage, (Method Method, ContrastCurve Curve)[] curves)
    {
        ContrastCurve first = curves[0].Curve;
        string title = Against(fit.Stages[stage], first.Option) + (first.Column.Length == 0 ? "" : $", by {first.Column}");
        string remark = $"{(fit.Model.Goal == Goal.Maximize ? "Above" : "Below")} 0 favours {first.Option} over {FitTables.Reference(fit.Stages[stage])}."
            + (first.HeldAt.Length == 0 ? "" : $" Held at {first.HeldAt}.");
        Chart chart = first.Column.Length == 0 || first.Points[0].Level is not null
            ? ByLevel(title, ContrastAxis(fit, stage), curves)
            : new Chart(title, new ChartAxis(first.Column), ContrastAxis(fit, stage), [new Guide(Pen.Reference, 0, IsVertical: false), .. curves.SelectMany(Line)]);
        return chart with { Remark = remark };
    }

    private static IEnumerable<Layer> Line((Method Method, ContrastCurve Curve) each)
    {
        var pen = Pen.Of(each.Method);
        yield return new Curve(pen, [.. each.Curve.Points.Select(point => Read(point.Position, point))]);

        int digits = RuleWords.DigitsFor(new ObservedRange(each.Curve.Column, each.Curve.Points[0].Position, each.Curve.Points[^1].Position, []));

        // A flexible fit that wanders about zero has no threshold worth naming.
        foreach (double threshold in each.Curve.Thresholds.Count <= MostThresholds ? each.Curve.Thresholds : [])
        {
            yield return new Guide(pen with { Dash = Dash.Dotted, Name = "" }, threshold, IsVertical: true, Numerals.Rounded(threshold, digits));
        }
    }

    private static Chart ByLevel(string title, ChartAxis contrast, (Method Method, ContrastCurve Curve)[] curves)
    {
        ContrastCurve first = curves[0].Curve;
        bool horizontal = first.Points.Count > MostLevelsAcross;
        var levels = new ChartAxis(horizontal ? "" : first.Column) { Categories = [.. first.Points.Select(point => point.Level ?? "Every patient")] };
        Layer[] layers =
        [
            new Guide(Pen.Reference, 0, IsVertical: horizontal),
            .. curves.Select((each, place) => new Whiskers(
                Pen.Of(each.Method),
                [.. each.Curve.Points.Select((point, level) => Read(level + Whiskers.Shift(place, curves.Length), point))],
                horizontal)),
        ];
        return horizontal ? new Chart(title, contrast, levels, layers) : new Chart(title, levels, contrast, layers);
    }

    private static Reading Read(double position, CurvePoint point) =>
        new(position, point.Contrast, point.Band?.Lower ?? double.NaN, point.Band?.Upper ?? double.NaN);

    private static string Against(StageFit stage, string option) => $"{stage.Treatment}: {option} against {FitTables.Reference(stage)}";

    private static ChartAxis ContrastAxis(Fit fit, int stage) => new(fit.Model.Stages[stage].Link == Link.Logit ? "Contrast, log odds" : "Contrast");
}
