using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report's section on selected terms, which a model without <c>select</c> does not have.</summary>
internal static class SelectionSection
{
    public static void Write(HtmlPage page, IReadOnlyList<Fit> fits)
    {
        List<StageFit> stages = [.. fits[0].Stages.Where(stage => SelectionWording.Tables(fits, stage.Number - 1).Any())];
        if (stages.Count == 0)
        {
            return;
        }

        page.Section("The terms that were selected", "Selection");
        foreach (StageFit stage in stages)
        {
            page.Heading(FitWording.Stage(stage));
            foreach ((string title, Grid table) in SelectionWording.Tables(fits, stage.Number - 1))
            {
                page.Paragraph(title);
                page.Table(table);
            }
        }
    }
}
