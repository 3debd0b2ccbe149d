using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Fits and evaluations as plain text.</summary>
internal static class FitText
{
    public static void Write(TextPage page, IReadOnlyList<Fit> fits, string? dataName)
    {
        Fit first = fits[0];
        string data = string.IsNullOrEmpty(dataName) ? "" : $" on {dataName}";
        page.Line($"{FitWording.Methods(fits)}{data}: {FitWording.Size(first.Sample, first.Model)}");
        page.Line(Phrases.Outcome(first.Model), hanging: 2);
        page.Lines(FitWording.Patients(first.Sample, first.Model));
        page.Lines(ImputationWording.Heading(first.Sample));
        page.Line(FitWording.Intervals(fits));
        page.Lines(ImputationWording.Key(first.Sample));
        page.Lines(LabelWording.Key(first.Codebook));

        Density density = ChooseDensity(fits);
        var tables = new FitTables(fits, density);
        for (int stage = 0; stage < first.Stages.Count; stage++)
        {
            WriteStage(page, fits, tables, stage);
        }

        if (tables.Shared() is { Rows.Count: > 0 } shared)
        {
            page.Heading(FitWording.SharedTitle);
            page.Table(shared);
        }

        if (first.Censoring.Count > 0)
        {
            page.Heading(FitWording.CoxTitle);
            page.Table(tables.CoxModel());
        }

        page.Heading(FitWording.ValueTitle(first.Model));
        page.Table(new FitTables(fits, density == Density.Full ? density : Density.Brief).Values());
        page.Lines(FitWording.Gains(fits));
        page.Line(FitWording.Optimism(fits));
        page.Lines(SelectionWording.OnValues(first.Model, first.Value));
        page.Lines(SearchWording.OnValues(fits));
        if (density == Density.WithoutErrors)
        {
            page.Line("The coefficients' standard errors are in the JSON, the HTML report, and each method's own output.");
        }
    }

    public static void Write(TextPage page, Evaluation evaluation, string? regimeName)
    {
        page.Line($"{FitWording.EvaluationTitle(regimeName)}: {FitWording.Size(evaluation.Sample, evaluation.Model)}");
        page.Line(Phrases.Outcome(evaluation.Model), hanging: 2);
        page.Lines(FitWording.Patients(evaluation.Sample, evaluation.Model));
        page.Lines(ImputationWording.Heading(evaluation.Sample));
        page.Lines(ImputationWording.Key(evaluation.Sample));
        page.Lines(LabelWording.Key(evaluation.Codebook));

        page.Heading("What the regime does");
        page.Table(EvaluationTables.Stages(evaluation));
        foreach (Grid doses in DoseTables.Of(evaluation))
        {
            page.Gap();
            page.Table(doses);
        }

        page.Lines(ImputationWording.Disagreement(evaluation));
        foreach ((int place, StageAgreement stage) in evaluation.Stages.Index())
        {
            WriteTree(
                page,
                $"{Phrases.Stage(place + 1, stage.Treatment)} as a tree",
                LabelWording.Tree(stage.Tree, stage.Treatment, evaluation.Codebook)
            );
        }

        page.Heading(FitWording.ValueTitle(evaluation.Model));
        page.Table(EvaluationTables.Values(evaluation));
        page.Lines(SurvivalWording.Gain(evaluation.Model, evaluation.Value, evaluation.Options.Intervals.Level));
        page.Lines(evaluation.Value.Aipw.HasValue ? [] : [FitWording.PluginOnly(evaluation.Model, evaluation.Value)]);
        page.Lines(SelectionWording.OnValues(evaluation.Model, evaluation.Value));
        if (evaluation.Comparisons.Count > 0)
        {
            page.Heading("Against the care observed and each fixed sequence");
            page.Table(EvaluationTables.Comparisons(LabelWording.Comparisons(evaluation), evaluation.Options.Intervals.Level));
            page.Line(FitWording.Difference(evaluation.Model));
        }
    }

    /// <summary>The fullest layout in which the methods stand side by side at every stage; failing that, full tables one under another.</summary>
    private static Density ChooseDensity(IReadOnlyList<Fit> fits)
    {
        bool FitsPage(Density density) =>
            Enumerable
                .Range(0, fits[0].Stages.Count)
                .All(stage => TextGrid.Fits(new FitTables(fits, density).Coefficients(stage), TextPage.Width));

        return fits.Count == 1 || FitsPage(Density.Full) ? Density.Full
            : FitsPage(Density.Brief) ? Density.Brief
            : FitsPage(Density.WithoutErrors) ? Density.WithoutErrors
            : Density.Full;
    }

    private static void WriteStage(TextPage page, IReadOnlyList<Fit> fits, FitTables tables, int stage)
    {
        page.Heading(FitWording.Stage(fits[0].Stages[stage]));
        if (fits[0].Stages[stage].Patients == 0)
        {
            page.Line(FitWording.Skipped);
            return;
        }

        foreach (Fit fit in fits)
        {
            WriteRule(page, $"Rule{FitWording.Of(fits, fit)}:", LabelWording.Rule(fit, stage));
        }

        page.Gap();
        page.Table(tables.Coefficients(stage));
        page.Gap();
        page.Table(tables.CommonCoefficients(stage));
        page.Gap();
        page.Table(tables.Options(stage));
        page.Gap();
        page.Lines(ImputationWording.Disagreement(fits, stage));
        page.Lines(FitWording.StageRemarks(fits, stage));
        foreach ((string title, Grid table) in SelectionWording.Tables(fits, stage))
        {
            page.Gap();
            page.Line(title);
            page.Table(table);
        }

        foreach (Fit fit in fits.Where(fit => fit.Options.TreeDepth > 0 || !fit.IsSearched()))
        {
            WriteTree(
                page,
                $"Tree{FitWording.Of(fits, fit)}",
                LabelWording.Tree(fit.Stages[stage].Tree, fit.Stages[stage].Treatment, fit.Codebook)
            );
        }
    }

    private static void WriteRule(TextPage page, string title, ValueList<string> clauses)
    {
        if (clauses.Count == 1)
        {
            page.Line($"{title} {clauses[0]}", hanging: 4);
            return;
        }

        page.Line(title);
        foreach (string clause in clauses)
        {
            page.Line(clause.TrimStart(' '), indent: clause.StartsWith(' ') ? 4 : 2, hanging: 4);
        }
    }

    private static void WriteTree(TextPage page, string title, Maybe<TreeSummary> tree)
    {
        if (tree.HasValue)
        {
            page.Gap();
            page.Line($"{title}. {FitWording.Tree(tree.Value)}");
            WriteNode(page, "", tree.Value.Root, 2);
        }
    }

    private static void WriteNode(TextPage page, string answer, DecisionNode node, int indent)
    {
        if (node is DecisionSplit split)
        {
            page.Line($"{answer}{split.Condition}?", indent, hanging: 5);
            WriteNode(page, "yes: ", split.Yes, indent + answer.Length + 2);
            WriteNode(page, "no:  ", split.No, indent + answer.Length + 2);
        }
        else if (node is DecisionLeaf leaf)
        {
            page.Line($"{answer}{FitWording.Give(leaf)} ({FitWording.Leaf(leaf)})", indent, hanging: 5);
        }
    }
}
