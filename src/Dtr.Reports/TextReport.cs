using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Results as plain text, 100 columns wide and safe for a terminal. Notes are left to the caller, for standard error.</summary>
internal static class TextReport
{
    public static string Of(Study study, string? scenarioName = null) => Write(page => StudyText.Write(page, study, scenarioName));

    public static string Of(Reproduction reproduction) => Write(page => StudyText.Write(page, reproduction));

    private static string Write(Action<TextPage> compose)
    {
        var page = new TextPage();
        compose(page);
        return page.ToString();
    }
}
