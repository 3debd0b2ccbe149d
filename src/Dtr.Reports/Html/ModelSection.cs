using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The working models as the analyst gave them, so that a report stands on its own.</summary>
internal static class ModelSection
{
    public static void Write(HtmlPage page, Model model)
    {
        page.Paragraph(Phrases.Outcome(model));
        page.Keys(
            model
                .Survival.AsEnumerable()
                .SelectMany(survival => survival.Censoring.AsEnumerable())
                .Select(terms => $"Censoring: {terms}")
        );
        page.Table(Stages(model));
    }

    private static Grid Stages(Model model)
    {
        var grid = new Grid([GridColumn.Label("Part"), GridColumn.Label("As given")]);
        foreach ((int place, Stage stage) in model.Stages.Index())
        {
            grid.AddSection(Phrases.Stage(place + 1, stage.Treatment));
            foreach ((string part, string text) in Parts(stage).Where(each => each.Text.Length > 0))
            {
                grid.Add([part, text.ReplaceLineEndings(" ")]);
            }
        }

        return grid;
    }

    private static (string Part, string Text)[] Parts(Stage stage) =>
        [
            ("options", string.Join(", ", stage.Options)),
            ("dose", stage.Dose.Select(range => $"{range.Least} to {range.Greatest}").Or("")),
            ("eligible", stage.Eligible.Or("")),
            ("feasible", Each(stage.Feasible)),
            ("Q-function", stage.QFunction.Or("")),
            ("main", stage.QFunction.HasValue ? "" : stage.Main),
            ("contrast", stage.QFunction.HasValue ? "" : stage.Contrast),
            ("curvature", stage.Curvature.Or(stage.Dose.HasValue ? "~ 1" : "")),
            ("time", stage.Time.Or("")),
            ("censoring", stage.Censoring.Or(stage.Time.HasValue ? "~ 1" : "")),
            ("start", Phrases.Settings(stage.Start)),
            ("link", stage.Link == Link.Logit ? "logit" : ""),
            ("flexible", Phrases.Flexible(stage.Flexible)),
            ("shared", string.Join("; ", stage.Shared.Select(shared => $"{shared.Name}: {shared.Term}"))),
            ("select", SelectionWording.AsGiven(stage)),
            ("variance", stage.Variance.Or("")),
            ("propensity", stage.Propensity.Select(Describe).Or("")),
            ("dropout", stage.Dropout.Or("")),
        ];

    private static string Describe(Propensity propensity) =>
        propensity switch
        {
            EstimatedPropensity estimated => estimated.Formula,
            KnownPropensity known => $"known: {known.Chance}",
            _ => $"known: {Each(((KnownPropensities)propensity).Chances)}",
        };

    private static string Each(IEnumerable<OptionExpression> options) =>
        string.Join("; ", options.Select(each => $"{each.Option}: {each.Expression}"));
}
