using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of a stage with a dose: its effect, the doses given, and the residuals of their model.</summary>
internal static class DoseCharts
{
    private const int UsualDots = 600;

    /// <summary>For each method and each column that the rule reads, the curves of typical patients who differ in it.</summary>
    public static IEnumerable<Chart> Responses(IReadOnlyList<Analysis> analyses, int stage) =>
        from analysis in analyses
        let doses = analysis.Diagnostics.Value.Stages[stage].Dose
        from responses in doses?.Responses ?? []
        select Plot(
            analysis.Fit,
            stage,
            responses,
            doses!.Reference,
            analyses.Count == 1 ? "" : $" ({analysis.Fit.Options.Method.Short()})"
        );

    /// <summary>How the doses received and those recommended are spread; none for a stage with options.</summary>
    public static IEnumerable<Chart> Spreads(IReadOnlyList<Analysis> analyses, int stage)
    {
        if (analyses[0].Diagnostics.Value.Stages[stage].Dose is not { } first)
        {
            yield break;
        }

        (Pen Pen, double[] Doses)[] samples =
        [
            (Pen.Reference with { Name = "Received" }, first.Received),
            .. analyses.Select(each => (Pen.Of(each.Fit.Options.Method), each.Diagnostics.Value.Stages[stage].Dose!.Recommended)),
        ];
        var bins = Histogram.Covering(samples.Min(sample => sample.Doses.Min()), samples.Max(sample => sample.Doses.Max()), 25);
        yield return new Chart(
            "Doses received and recommended",
            new ChartAxis(analyses[0].Fit.Stages[stage].Treatment),
            new ChartAxis("Patients"),
            [.. samples.Select(sample => new Bars(sample.Pen, bins.Of(sample.Doses), IsOutline: true))]
        );
    }

    public static IEnumerable<Chart> Residuals(double[] received, double[] expected)
    {
        double[] residuals = received.Minus(expected);
        Pen pen = Pen.OfOption(0, "");
        return
        [
            ResidualCharts.AgainstFitted("Residuals of the dose model", pen, expected, residuals, UsualDots) with
            {
                X = new ChartAxis("Expected dose"),
            },
            ResidualCharts.NormalQuantiles("Normal QQ plot of the dose model", pen, residuals),
        ];
    }

    private static Chart Plot(Fit fit, int stage, DoseResponses responses, double reference, string method)
    {
        string treatment = fit.Stages[stage].Treatment;
        string effect = SurvivalWording.Scale(fit.Model) is { Length: > 0 } scale ? $"Effect ({scale})" : "Effect on the outcome";
        return new Chart(
            $"Dose-response curve{(responses.Column.Length == 0 ? "" : $", by {responses.Column}")}{method}",
            new ChartAxis(treatment),
            new ChartAxis(effect),
            [new Guide(Pen.Reference, 0, IsVertical: false), .. responses.Curves.SelectMany(Layers)]
        )
        {
            Remark =
                $"Against the median dose, {Numerals.Rounded(reference)}; {(fit.Model.Goal == Goal.Maximize ? "higher" : "lower")} is better. A dot marks the best dose."
                + (responses.HeldAt.Length == 0 ? "" : $" Held at {responses.HeldAt}."),
        };

        IEnumerable<Layer> Layers(DoseResponse response, int place)
        {
            Pen pen = Pen.Ordered(place, responses.Curves.Count, response.Patient);
            return
            [
                new Curve(pen, [.. response.Points.Select(Read)]),
                new Curve(
                    pen with
                    {
                        Name = "",
                    },
                    [new Reading(response.Best.Position, response.Best.Contrast)],
                    HasMarkers: true
                ),
            ];
        }
    }

    private static Reading Read(CurvePoint point) =>
        new(point.Position, point.Contrast, point.Band?.Lower ?? double.NaN, point.Band?.Upper ?? double.NaN);
}
