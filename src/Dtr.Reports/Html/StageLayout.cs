using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Lays a section out stage by stage. Many stages are folded, so that the page can still be skimmed.</summary>
internal static class StageLayout
{
    private const int MostUnfolded = 4;

    public static bool HasMany(Fit fit) => fit.Stages.Count > MostUnfolded;

    /// <summary>Writes under a heading for each stage that was fitted.</summary>
    public static void ByStage(this HtmlPage page, Fit fit, Action<int> write)
    {
        foreach ((int place, StageFit stage) in fit.Stages.Index().Where(each => each.Item.Patients > 0))
        {
            string name = Phrases.Stage(stage.Number, stage.Treatment);
            if (HasMany(fit) && place > 0)
            {
                page.Folded(name, () => write(place));
            }
            else
            {
                page.Heading(name);
                write(place);
            }
        }
    }
}
