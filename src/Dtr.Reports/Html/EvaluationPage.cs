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
            [
                FitWording.Size(evaluation.Sample, model),
                Phrases.Outcome(model),
                .. FitWording.Patients(evaluation.Sample, evaluation.Model),
                .. ImputationWording.Heading(evaluation.Sample),
            ]
        );
        var pen = new Pen(Pen.Of(Method.QLearning).Colour);
        page.Notes(evaluation.Notes);

        page.Section("What the regime does", "Regime");
        page.Keys(LabelWording.Key(evaluation.Codebook));
        page.Table(EvaluationTables.Stages(evaluation));
        DoseTables.Of(evaluation).ToList().ForEach(page.Table);
        page.Keys(ImputationWording.Disagreement(evaluation).Select(line => line + "."));
        page.Drawings(
            from stage in evaluation.Stages.Index()
            from tree in LabelWording.Tree(stage.Item.Tree, stage.Item.Treatment, evaluation.Codebook).AsEnumerable()
            let options = stage
                .Item.Recommended.Select(option => evaluation.Codebook.Show(stage.Item.Treatment, option.Label))
                .ToValueList()
            select (
                $"{Phrases.Stage(stage.Index + 1, stage.Item.Treatment)} as a tree",
                TreeSvg.Draw(tree, options),
                FitWording.Tree(tree)
            )
        );

        page.Section(FitWording.ValueTitle(model), "Value");
        page.Table(EvaluationTables.Values(evaluation));
        page.Keys(SurvivalWording.Gain(model, evaluation.Value, evaluation.Options.Intervals.Level));
        page.Keys(ImputationWording.Key(evaluation.Sample));
        page.Keys(evaluation.Value.Aipw.HasValue ? [] : [FitWording.PluginOnly(evaluation.Model, evaluation.Value)]);
        page.Keys(SelectionWording.OnValues(model, evaluation.Value));
        page.Charts([
            ValueCharts.Values(model, [(pen, evaluation.Value)]),
            ValueCharts.Differences(model, [(pen, LabelWording.Comparisons(evaluation))]),
        ]);
        page.Table(EvaluationTables.Comparisons(LabelWording.Comparisons(evaluation), evaluation.Options.Intervals.Level));
        SurvivalSection.Write(page, evaluation);

        page.Section("What this rests on", "Assumptions");
        page.Definitions(Assumptions.Of(evaluation));
        page.Section("The model", "Model");
        ModelSection.Write(page, model);
        return page;
    }
}
