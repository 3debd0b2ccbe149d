using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report of a given regime's value.</summary>
internal static class EvaluationPage
{
    public static HtmlPage Of(Evaluation evaluation, string? regimeName)
    {
        Model model = evaluation.Model;
        var page = new HtmlPage(
            FitWording.EvaluationTitle(regimeName),
            [FitWording.Size(evaluation.Sample, model), Phrases.Outcome(model), .. FitWording.LeftOut(evaluation.Sample)]);
        var pen = new Pen(Pen.Of(Method.QLearning).Colour);
        page.Notes(evaluation.Notes);

        page.Section("What the regime does", "Regime");
        page.Table(EvaluationTables.Stages(evaluation));
        foreach ((int place, StageAgreement stage) in evaluation.Stages.Index().Where(each => each.Item.Tree.HasValue))
        {
            string caption = $"{Phrases.Stage(place + 1, stage.Treatment)} as a tree: {FitWording.Tree(stage.Tree.Value)}";
            page.Drawing(caption, TreeSvg.Draw(stage.Tree.Value, [.. stage.Recommended.Select(option => option.Label)]));
        }

        page.Section(FitWording.ValueTitle, "Value");
        page.Table(EvaluationTables.Values(evaluation));
        page.Charts([ValueCharts.Values(model, [(pen, evaluation.Value)]), ValueCharts.Differences(model, [(pen, evaluation.Comparisons)])]);
        page.Table(EvaluationTables.Comparisons(evaluation.Comparisons, evaluation.Options.Intervals.Level));

        page.Section("What this rests on", "Assumptions");
        page.Definitions(Assumptions.Of(evaluation));
        page.Section("The model", "Model");
        ModelSection.Write(page, model);
        return page;
    }
}
