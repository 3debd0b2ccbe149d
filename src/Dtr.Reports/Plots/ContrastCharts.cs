using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of one stage's estimated contrasts: along each column, and over the patients.</summary>
internal static class ContrastCharts
{
    /// <summary>The pixels that the narrowest plot has for levels side by side. Those that need more get a row each.</summary>
    private const double RoomAcross = 180;

    private const int MostThresholds = 4;

    /// <summary>A plot for each option and column, with the methods laid over each other.</summary>
    public static IEnumerable<Chart> Curves(IReadOnlyList<Analysis> analyses, int stage) =>
        analyses
            .SelectMany(analysis =>
                analysis.Diagnostics.Value.Stages[stage].Curves.Select(curve => (analysis.Fit.Options.Method, Curve: curve))
            )
            .Where(each => each.Curve.Points.Count > 0)
            .GroupBy(each => (each.Curve.Option, each.Curve.Column, each.Curve.HeldAt))
            .Select(group => Plot(analyses[0].Fit, stage, [.. group]));

    /// <summary>With three or more options the rule turns where the best one changes, which no single contrast shows.</summary>
    public static IEnumerable<Chart> Rivals(IReadOnlyList<Analysis> analyses, int stage) =>
        from analysis in analyses
        from along in analysis.Diagnostics.Value.Stages[stage].Curves.Where(IsContinuous).GroupBy(curve => curve.Column)
        where along.Count() > 1 && along.DistinctBy(curve => curve.Points.Count).Count() == 1
        select AllOptions(analysis.Fit, stage, [.. along]);

    /// <summary>For each option whose contrast varies, how it is spread over the patients.</summary>
    public static IEnumerable<Chart> Spreads(IReadOnlyList<Analysis> analyses, int stage)
    {
        StageFit first = analyses[0].Fit.Stages[stage];
        foreach ((int option, string name) in first.Options.Index())
        {
            double[][] samples =
            [
                .. analyses.Select(analysis =>
                    Array.FindAll(analysis.Diagnostics.Value.Stages[stage].Contrasts[option], double.IsFinite)
                ),
            ];
            if (samples.Any(sample => sample.Length == 0) || samples.All(sample => sample.Min() == sample.Max()))
            {
                continue;
            }

            var histogram = Histogram.Covering(samples.Min(sample => sample.Min()), samples.Max(sample => sample.Max()), 25);
            Layer[] layers =
            [
                .. analyses.Select(
                    (analysis, place) =>
                        new Bars(Pen.Of(analysis.Fit.Options.Method), histogram.Of(samples[place]), IsOutline: true)
                ),
                new Guide(Pen.Reference, 0, IsVertical: true),
            ];
            yield return new Chart(
                $"{Against(first, name)}, over the patients",
                ContrastAxis(analyses[0].Fit, stage),
                new ChartAxis("Patients"),
                layers
            );
        }
    }

    private static Chart Plot(Fit fit, int stage, (Method Method, ContrastCurve Curve)[] curves)
    {
        ContrastCurve first = curves[0].Curve;
        string title = Against(fit.Stages[stage], first.Option) + (first.Column.Length == 0 ? "" : $", by {first.Column}");
        string side = fit.Model.Goal == Goal.Maximize ? "Above" : "Below";
        string remark = $"{side} 0 favours {first.Option} over {FitTables.Reference(fit.Stages[stage])}.{Held(first)}";
        var zero = new Guide(Pen.Reference, 0, IsVertical: false);
        Chart chart = IsContinuous(first)
            ? new Chart(title, ColumnAxis(first), ContrastAxis(fit, stage), [zero, .. curves.SelectMany(Line)])
            : ByLevel(title, ContrastAxis(fit, stage), curves);
        return chart with { Remark = remark };
    }

    private static IEnumerable<Layer> Line((Method Method, ContrastCurve Curve) each)
    {
        var pen = Pen.Of(each.Method);
        return [Trace(pen, each.Curve), .. Marks(pen.Colour, each.Curve, each.Curve.Thresholds)];
    }

    private static Chart AllOptions(Fit fit, int stage, ContrastCurve[] curves)
    {
        StageFit fitted = fit.Stages[stage];
        Pen PenOf(string option) => Pen.OfOption(fitted.Options.IndexOf(option), option);

        Layer[] layers =
        [
            new Curve(PenOf(FitTables.Reference(fitted)), [.. curves[0].Points.Select(point => new Reading(point.Position, 0))]),
            .. curves.Select(curve => Trace(PenOf(curve.Option), curve)),
            .. Marks(Pen.Ink, curves[0], [.. ChangesOfBest(curves, fit.Model.Goal)]),
        ];
        string title = $"{fitted.Treatment}: every option, by {curves[0].Column} ({fit.Options.Method.Short()})";
        return new Chart(title, ColumnAxis(curves[0]), ContrastAxis(fit, stage), layers)
        {
            Remark = $"The {(fit.Model.Goal == Goal.Maximize ? "highest" : "lowest")} feasible option is best.{Held(curves[0])}",
        };
    }

    /// <summary>Where the best option changes, with the curves taken as straight between their points.</summary>
    private static IEnumerable<double> ChangesOfBest(ContrastCurve[] curves, Goal goal)
    {
        double[] Gains(int step) => [0, .. curves.Select(curve => goal.Direction() * curve.Points[step].Contrast)];

        for (int step = 1; step < curves[0].Points.Count; step++)
        {
            (double[] before, double[] after) = (Gains(step - 1), Gains(step));
            double Crossing(int best, int other) =>
                (before[best] - before[other]) / (before[best] - before[other] + after[other] - after[best]);

            // One option may be best for only part of a step, so each change is followed to the next.
            int best = Array.IndexOf(before, before.Max());
            while (after[best] < after.Max())
            {
                int next = Enumerable
                    .Range(0, after.Length)
                    .Where(other => after[other] > after[best])
                    .MinBy(other => Crossing(best, other));
                yield return double.Lerp(
                    curves[0].Points[step - 1].Position,
                    curves[0].Points[step].Position,
                    Crossing(best, next)
                );
                best = next;
            }
        }
    }

    /// <summary>A flexible fit that wanders about zero has no threshold worth naming, so many thresholds get no marks.</summary>
    private static IEnumerable<Guide> Marks(string colour, ContrastCurve curve, ValueList<double> thresholds)
    {
        int digits = 4 + Digits.Common(curve.Points[0].Position, curve.Points[^1].Position);
        return thresholds.Count > MostThresholds
            ? []
            : thresholds.Select(at => new Guide(
                new Pen(colour, Dash: Dash.Dotted),
                at,
                IsVertical: true,
                TimeLabels.Rounded(curve.Time.IsMoment() ? Math.Round(at) : at, curve.Time, digits)
            ));
    }

    private static ChartAxis ColumnAxis(ContrastCurve curve) =>
        new(curve.Time == TimeKind.None ? curve.Column : $"{curve.Column} ({curve.Time.Unit()})");

    private static Curve Trace(Pen pen, ContrastCurve curve) =>
        new(pen, [.. curve.Points.Select(point => Read(point.Position, point))]);

    private static bool IsContinuous(ContrastCurve curve) => curve.Column.Length > 0 && curve.Points is [{ Level: null }, ..];

    private static string Held(ContrastCurve curve) => curve.HeldAt.Length == 0 ? "" : $" Held at {curve.HeldAt}.";

    private static Chart ByLevel(string title, ChartAxis contrast, (Method Method, ContrastCurve Curve)[] curves)
    {
        ContrastCurve first = curves[0].Curve;
        string[] names = [.. first.Points.Select(point => point.Level ?? "")];
        bool horizontal = names.Length * Math.Max(30, names.Max(name => Svg.Measure(name))) > RoomAcross;
        var levels = new ChartAxis(horizontal ? "" : first.Column) { Categories = names };
        Layer[] layers =
        [
            new Guide(Pen.Reference, 0, IsVertical: horizontal),
            .. curves.Select(
                (each, place) =>
                    new Whiskers(
                        Pen.Of(each.Method),
                        [
                            .. each.Curve.Points.Select(
                                (point, level) => Read(level + Whiskers.Shift(place, curves.Length), point)
                            ),
                        ],
                        horizontal
                    )
            ),
        ];
        return horizontal ? new Chart(title, contrast, levels, layers) : new Chart(title, levels, contrast, layers);
    }

    private static Reading Read(double position, CurvePoint point) =>
        new(position, point.Contrast, point.Band?.Lower ?? double.NaN, point.Band?.Upper ?? double.NaN);

    private static string Against(StageFit stage, string option) =>
        $"{stage.Treatment}: {option} against {FitTables.Reference(stage)}";

    private static ChartAxis ContrastAxis(Fit fit, int stage) =>
        new(
            fit.Model.Stages[stage].Link == Link.Logit ? "Contrast, log odds"
            : SurvivalWording.Scale(fit.Model) is { Length: > 0 } scale ? $"Contrast, {scale}"
            : "Contrast"
        );
}
