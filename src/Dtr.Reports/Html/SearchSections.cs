using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The sections of a fit's report that rank its methods, and draw the rules that were searched for.</summary>
internal static class SearchSections
{
    public static void WriteRanking(HtmlPage page, Maybe<MethodRanking> found, Fit fit)
    {
        foreach (MethodRanking ranking in found.AsEnumerable())
        {
            var tables = new RankingTables(ranking, fit);
            page.Section(RankingTables.Title, "Which method?");
            page.Paragraph(ranking.Tailoring.Words);
            page.Table(tables.Values());
            page.Keys([.. tables.Key(), .. ranking.Notes.Select(note => note.Message)]);
            page.Charts(ValueCharts.Ranking(ranking, fit.Model));
            page.Heading(RankingTables.AgreementTitle);
            page.Table(tables.Agreement());
        }
    }

    public static void WriteRules(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        List<Analysis> searched = [.. analyses.Where(analysis => analysis.Fit.IsSearched())];
        if (searched.Count == 0)
        {
            return;
        }

        page.Section("The rules that were searched for", "Search");
        page.ByStage(searched[0].Fit, stage => searched.ForEach(analysis => WriteRule(page, analysis, stage)));
    }

    private static void WriteRule(HtmlPage page, Analysis analysis, int stage)
    {
        (Fit fit, StageFit fitted) = (analysis.Fit, analysis.Fit.Stages[stage]);
        string title = fit.Options.Method.Title();
        string remark = $"Search: {SearchWording.Describe(fitted.Search.Value, fit.Options)}";
        if (fitted.Search.Value.Coefficients.Count > 0)
        {
            page.Charts(LinearRuleCharts.Of(fit, stage, analysis.Diagnostics.Value.Stages[stage]));
            page.Key($"{title}. {remark}");
            return;
        }

        ValueList<string> options = [.. fitted.Options.Select(option => fit.Codebook.Show(fitted.Treatment, option))];
        TreeSummary tree = LabelWording.Tree(fitted.Tree, fitted.Treatment, fit.Codebook).Value;
        page.Drawings([(title, TreeSvg.Draw(tree, options, isSummary: false), remark)]);
    }
}
