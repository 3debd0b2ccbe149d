using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report of a sample size.</summary>
internal static class PowerPage
{
    public static HtmlPage Of(SampleSize size, string? scenarioName)
    {
        var page = new HtmlPage(PowerWording.Title(scenarioName), PowerWording.Summary(size));
        page.Notes(size.Notes);
        page.Section("Sample size");
        PowerWording.Findings(size).ToList().ForEach(page.Paragraph);
        if (size.Curve.Count > 0)
        {
            page.Section(PowerWording.CurveTitle);
            page.Charts([PowerCharts.Power(size), PowerCharts.Regret(size)]);
            page.Table(PowerTables.Curve(size));
            page.Key(PowerWording.CurveKey(size));
        }

        StudyPage.Section(page, PowerWording.RegimesTitle, PowerTables.Regimes(size), PowerWording.RegimesKey);
        page.Section("Scenario");
        page.Code(size.Scenario.Generate);
        ModelSection.Write(page, size.Scenario.Model);
        return page;
    }
}
