using Dtr.Core;

namespace Dtr.Reports;

/// <summary>A sample size as plain text.</summary>
internal static class PowerText
{
    public static void Write(TextPage page, SampleSize size, string? scenarioName)
    {
        page.Line(PowerWording.Title(scenarioName));
        page.Lines(PowerWording.Summary(size));
        page.Gap();
        page.Lines(PowerWording.Findings(size));
        StudyText.Section(page, PowerWording.CurveTitle, PowerTables.Curve(size), PowerWording.CurveKey(size));
        StudyText.Section(page, PowerWording.RegimesTitle, PowerTables.Regimes(size), PowerWording.RegimesKey);
    }
}
