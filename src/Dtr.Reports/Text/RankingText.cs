using Dtr.Core;

namespace Dtr.Reports;

/// <summary>A ranking of methods as plain text, which ends with its finding.</summary>
internal static class RankingText
{
    public static void Write(TextPage page, Maybe<MethodRanking> found, Fit fit)
    {
        foreach (MethodRanking ranking in found.AsEnumerable())
        {
            var tables = new RankingTables(ranking, fit);
            page.Heading(RankingTables.AgreementTitle);
            page.Table(tables.Agreement());
            page.Heading(RankingTables.Title);
            page.Table(tables.Values());
            page.Lines(tables.Key());
            page.Gap();
            page.Line(ranking.Tailoring.Words);
        }
    }
}
