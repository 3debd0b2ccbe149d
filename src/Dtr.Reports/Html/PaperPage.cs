using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The paper's simulation studies, with each published number beside ours.</summary>
internal static class PaperPage
{
    public static HtmlPage Of(Reproduction reproduction)
    {
        var page = new HtmlPage(PaperTables.Title, [PaperTables.Run(reproduction), StudyWording.McseKey]);
        page.Notes(reproduction.Figures.SelectMany(figure => figure.Study.Notes).Concat(reproduction.Table.Notes).Distinct());

        page.Section("The published numbers beside ours", "Published numbers");
        page.Paragraph(PaperTables.Verdict(reproduction));
        page.Table(PaperTables.Comparisons(reproduction.Comparisons));
        foreach (PaperFigure figure in reproduction.Figures)
        {
            WriteFigure(page, figure);
        }

        page.Section("Table 1. The HIV scenario", "Table 1");
        page.Table(PaperTables.TableOne(reproduction.Table));
        page.Key($"These are ours; the published ones stand beside them at the top. {StudyWording.RatioKey(reproduction.Table)}");
        page.Table(CellTables.Values(reproduction.Table));
        page.Keys(StudyWording.Failures(reproduction.Table));
        page.Charts(StudyCharts.Distributions(reproduction.Table, reproduction.Table.Cells[0]));

        page.Section("How this was run", "Method");
        reproduction.Remarks.ToList().ForEach(page.Paragraph);
        return page;
    }

    /// <summary>The panels in the paper's order: the last stage's coefficients first, and the efficiencies at the end.</summary>
    public static IEnumerable<Chart> Panels(PaperFigure figure)
    {
        var charts = new SweepCharts(figure.Study, figure.Axis);
        IEnumerable<Chart> ratios = figure
            .Study.Cells[0]
            .Methods[0]
            .Contrast.Index()
            .OrderByDescending(each => each.Item.Stage)
            .SelectMany(each => charts.Ratio(StudyWording.Coefficient(figure.Study, each.Item), each.Index));
        return [.. ratios.Select(chart => chart with { Layers = [.. chart.Layers.Select(NameRatio)] }), .. charts.Efficiency()];
    }

    private static Layer NameRatio(Layer layer) =>
        layer is Curve ? layer with { Pen = new Pen(Pen.Ink, "A-learning over Q-learning") } : layer;

    private static void WriteFigure(HtmlPage page, PaperFigure figure)
    {
        string name = $"Figure {Digits.Whole(figure.Number)}";
        page.Section($"{name}. {figure.Title}", name);
        page.Paragraph(figure.Caption);
        page.Charts(Panels(figure));
        page.Key(string.Join(' ', [new SweepCharts(figure.Study, figure.Axis).Key, .. StudyWording.Failures(figure.Study)]));
        page.Folded("The numbers", () => page.Table(new SweepTables(figure.Study, figure.Study.Cells).RatiosAndEfficiencies()));
        if (figure.Pairs.Count > 0)
        {
            page.Folded("The equivalently misspecified pairs", () => page.Table(PaperTables.Pairs(figure)));
        }
    }
}
