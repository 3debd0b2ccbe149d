using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The weighted survival curves, with the numbers at risk. Nothing is written for a plain outcome.</summary>
internal static class SurvivalSection
{
    /// <summary>The regimes that one plot can hold apart.</summary>
    private const int MostRegimes = 8;

    public static void Write(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        IEnumerable<(Pen, SurvivalCurve)> regimes =
            from analysis in analyses
            from curve in analysis.Diagnostics.Value.Curves?.Regimes ?? []
            select (
                Pen.Of(analysis.Fit.Options.Method) with
                {
                    Name = analyses.Count == 1 ? "The regime" : analysis.Fit.Options.Method.Short(),
                },
                curve
            );
        Fit first = analyses[0].Fit;
        SurvivalCurves? fullest = analyses
            .Select(analysis => analysis.Diagnostics.Value.Curves)
            .MaxBy(curves => curves?.Sequences.Count);
        Write(
            page,
            first.Model,
            first.Sample,
            fullest,
            [.. regimes],
            "A fitted regime's curve is from the patients it was fitted to, which flatters it."
        );
    }

    public static void Write(HtmlPage page, Evaluation evaluation)
    {
        var pen = new Pen(Pen.Of(Method.QLearning).Colour, "The regime");
        Write(
            page,
            evaluation.Model,
            evaluation.Sample,
            evaluation.Curves,
            [.. (evaluation.Curves?.Regimes ?? []).Select(curve => (pen, curve))],
            ""
        );
    }

    public static void Write(HtmlPage page, RegimeComparison comparison)
    {
        IEnumerable<(Pen, SurvivalCurve)> regimes = (comparison.Curves?.Regimes ?? [])
            .Take(MostRegimes)
            .Select(
                (curve, place) => (Pen.OfOption(place, ComparisonWording.Label(comparison, comparison.Regimes[place])), curve)
            );
        string remark = comparison.Regimes.Count > MostRegimes ? $"Only the first {MostRegimes} regimes are drawn." : "";
        Write(page, comparison.Model, comparison.Sample, comparison.Curves, [.. regimes], remark);
    }

    private static void Write(
        HtmlPage page,
        Model model,
        Sample sample,
        SurvivalCurves? curves,
        List<(Pen Pen, SurvivalCurve Curve)> regimes,
        string remark
    )
    {
        if (curves?.Observed is not { } observed)
        {
            return;
        }

        regimes = regimes.Count == 1 ? [(regimes[0].Pen with { Dash = Dash.Solid }, regimes[0].Curve)] : regimes;
        (Pen, SurvivalCurve) care = (new Pen(Pen.Ink, "Care observed", Dash.Dotted), observed);
        List<(Pen, SurvivalCurve)> sequences =
        [
            .. curves.Sequences.Select(
                (curve, place) =>
                    (
                        Pen.Ordered(place, curves.Sequences.Count, FitWording.Sequence(curve.Sequence)) with
                        {
                            Dash = (Dash)(1 + (place % 3)),
                        },
                        curve
                    )
            ),
        ];
        page.Section("Survival curves", "Survival");
        page.Key(Key(model, sample, hasRegimes: regimes.Count > 0) + (regimes.Count > 0 ? $" {remark}" : ""));
        page.Charts([
            SurvivalCharts.Curves(
                regimes.Count > 0 ? "Against the care observed" : "The care observed",
                model,
                curves,
                [.. regimes, care]
            ),
            .. sequences.Count > 0
                ? [SurvivalCharts.Curves("Against the fixed sequences", model, curves, [.. regimes, .. sequences])]
                : Array.Empty<Chart>(),
        ]);
        page.Table(AtRisk(curves, [.. regimes, care, .. sequences]));
    }

    private static string Key(Model model, Sample sample, bool hasRegimes) =>
        (
            hasRegimes
                ? "Each curve is from the patients whose treatments agree with it, weighted for their treatments and for censoring."
            : model.HasDoses ? "Only the care observed has a curve, since no patient received a dose exactly as a rule gives it."
            : "Only the care observed has a curve: the others need a propensity at every stage, and patients who followed them."
        )
        + (
            model.IsRestrictedMean
                ? " The area below a curve is its weighted value."
                : " The curves rest on this form's assumption about censoring."
        )
        + (sample.Imputations.HasValue ? " They are from the first imputation." : "");

    private static Grid AtRisk(SurvivalCurves curves, List<(Pen Pen, SurvivalCurve Curve)> rows)
    {
        var grid = new Grid([
            GridColumn.Label("Numbers at risk"),
            .. curves.RiskTimes.Select(time => GridColumn.Number(Numerals.Rounded(time), "Time")),
        ]);
        rows.ForEach(row => grid.Add([row.Pen.Name, .. row.Curve.AtRisk.Select(count => Digits.Whole(count))]));
        return grid;
    }
}
