using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report of one model fitted by one or more methods: the findings first, then the checks, then the assumptions.</summary>
internal sealed class FitPage
{
    private readonly IReadOnlyList<Analysis> analyses;
    private readonly Fit[] fits;
    private readonly FitTables tables;
    private readonly HtmlPage page;

    private FitPage(IReadOnlyList<Analysis> analyses, string? dataName)
    {
        this.analyses = analyses;
        fits = [.. analyses.Select(analysis => analysis.Fit)];
        tables = new FitTables(fits);
        page = new HtmlPage(
            string.IsNullOrEmpty(dataName) ? "Estimated treatment regime" : $"Treatment regime estimated from {dataName}",
            [
                $"{FitWording.Methods(fits)}: {FitWording.Size(First.Sample, First.Model)}",
                Phrases.Outcome(First.Model),
                .. FitWording.Patients(First.Sample, First.Model),
                .. ImputationWording.Heading(First.Sample),
            ]
        );
    }

    private Fit First => fits[0];

    private bool HasOptions => First.Model.Stages.Any(stage => !stage.Dose.HasValue);

    private IEnumerable<int> FittedStages =>
        Enumerable.Range(0, First.Stages.Count).Where(stage => First.Stages[stage].Patients > 0);

    public static HtmlPage Of(IReadOnlyList<Analysis> analyses, string? dataName, Maybe<MethodRanking> ranking)
    {
        var report = new FitPage(analyses, dataName);
        report.WriteNotes();
        SearchSections.WriteRanking(report.page, ranking, report.First);
        report.WriteRules();
        SearchSections.WriteRules(report.page, analyses);
        report.WriteValues();
        SurvivalSection.Write(report.page, analyses);
        report.WriteCoefficients();
        SelectionSection.Write(report.page, report.fits);
        report.WriteContrasts();
        report.WriteTrees();
        CheckSections.Write(report.page, analyses);
        DataPage.WriteUsed(report.page, analyses[0].Columns.Value, report.First.Notes);
        report.page.Section("What this rests on", "Assumptions");
        report.page.Definitions(Assumptions.Of(report.fits));
        report.page.Section("The model", "Model");
        ModelSection.Write(report.page, report.First.Model);
        return report.page;
    }

    /// <summary>A note that not every method raised says which did.</summary>
    private void WriteNotes() =>
        page.Notes(
            fits.SelectMany(fit => fit.Notes.Distinct().Select(note => (Note: note, Fit: fit)))
                .GroupBy(each => each.Note, each => each.Fit)
                .OrderBy(raised => raised.Key.Rank)
                .Select(raised =>
                    raised.Count() == fits.Length
                        ? raised.Key
                        : raised.Key with
                        {
                            Message = $"{FitWording.Methods(raised)}: {raised.Key.Message}",
                        }
                )
        );

    private void WriteRules()
    {
        page.Section("The rules", "Rules");
        page.Keys(ImputationWording.Plots(First.Sample));
        page.Keys(LabelWording.Key(First.Codebook));
        if (StageLayout.HasMany(First))
        {
            WriteRulesBriefly();
            return;
        }

        foreach ((int stage, StageFit first) in First.Stages.Index())
        {
            page.Heading(FitWording.Stage(first));
            if (first.Patients == 0)
            {
                page.Paragraph(FitWording.Skipped);
                continue;
            }

            page.Rules(fits.Select(fit => (fit.Options.Method.Title(), LabelWording.Rule(fit, stage))));
            WriteOptions(stage);
        }
    }

    private void WriteOptions(int stage)
    {
        page.Table(tables.Options(stage));
        page.Keys(ImputationWording.Disagreement(fits, stage).Select(line => line + "."));
    }

    private void WriteRulesBriefly()
    {
        foreach (Fit fit in fits)
        {
            page.Heading(fit.Options.Method.Title());
            page.Rules(
                fit.Stages.Select(stage =>
                    (
                        FitWording.Stage(stage),
                        stage.Patients == 0 ? [FitWording.Skipped] : LabelWording.Rule(fit, stage.Number - 1)
                    )
                )
            );
        }

        page.Folded("The patients on each option", () => FittedStages
                .ToList()
                .ForEach(stage =>
                {
                    page.Heading(FitWording.Stage(First.Stages[stage]));
                    WriteOptions(stage);
                }));
    }

    private void WriteValues()
    {
        page.Section(FitWording.ValueTitle(First.Model), "Value");
        page.Table(tables.Values());
        page.Keys(ImputationWording.Key(First.Sample));
        page.Keys(FitWording.Gains(fits));
        page.Key(FitWording.Optimism(fits));
        page.Keys(SelectionWording.OnValues(First.Model, First.Value));
        page.Keys(SearchWording.OnValues(fits));
        (Pen Pen, ValueList<Comparison> Comparisons)[] comparisons =
        [
            .. analyses.Select(analysis => (Pen.Of(analysis.Fit.Options.Method), LabelWording.Comparisons(analysis))),
        ];
        page.Charts([
            ValueCharts.Values(First.Model, [.. fits.Select(fit => (Pen.Of(fit.Options.Method), fit.Value))]),
            ValueCharts.Differences(First.Model, comparisons),
        ]);
        page.Keys(
            comparisons.Any(each => each.Comparisons.Count > 0)
                ? ["The comparisons are not cross-fitted, so they flatter the regime too."]
                : []
        );
        page.Keys(
            analyses.SelectMany(analysis => analysis.Diagnostics.Value.ComparisonNotes).Select(note => note.Message).Distinct()
        );
        foreach (Analysis analysis in analyses.Where(analysis => analysis.Diagnostics.Value.Comparisons.Count > 0))
        {
            Grid numbers = EvaluationTables.Comparisons(LabelWording.Comparisons(analysis), First.Options.Intervals.Level);
            page.Folded($"The comparisons in numbers{FitWording.Of(fits, analysis.Fit)}", () => page.Table(numbers));
        }
    }

    private void WriteCoefficients()
    {
        page.Section("Coefficients");
        page.Key(
            $"{FitWording.Intervals(fits)}. "
                + (
                    fits.All(fit => fit.IsSearched()) ? "A rule that was searched for has no contrast coefficients."
                    : HasOptions
                        ? "A contrast is the whole effect of an option against the reference: twice the coefficient under ±1 coding. "
                    : ""
                )
                + (
                    First.Model.HasDoses
                        ? "A dose's effect is the dose times its contrast, plus its square times its curvature."
                        : ""
                )
        );
        page.Keys(ImputationWording.Key(First.Sample));
        if (tables.Shared() is { Rows.Count: > 0 } shared)
        {
            page.Heading(FitWording.SharedTitle);
            page.Table(shared);
        }

        page.ByStage(First, stage =>
        {
            page.Table(tables.Coefficients(stage));
            page.Table(tables.CommonCoefficients(stage));
            page.Keys(FitWording.StageRemarks(fits, stage).Select(remark => remark.TrimEnd('.') + "."));
        });
        if (First.Censoring.Count > 0)
        {
            page.Heading(FitWording.CoxTitle);
            page.Table(tables.CoxModel());
        }
    }

    private void WriteContrasts()
    {
        List<Analysis> regressions = [.. analyses.Where(analysis => !analysis.Fit.IsSearched())];
        if (regressions.Count == 0)
        {
            return;
        }

        page.Section("Contrasts and thresholds", "Contrasts");
        page.Key(
            $"Bands are pointwise {Digits.Level(First.Options.Intervals.Level)} Wald intervals, where the model gives them. "
                + (HasOptions ? "A dotted line marks a threshold, where the better of the options drawn changes." : "")
        );
        page.ByStage(First, stage =>
        {
            page.Charts(ContrastCharts.Rivals(regressions, stage));
            page.Charts([.. ContrastCharts.Curves(regressions, stage), .. ContrastCharts.Spreads(regressions, stage)]);
            page.Charts([.. DoseCharts.Responses(regressions, stage), .. DoseCharts.Spreads(regressions, stage)]);
        });
    }

    private void WriteTrees()
    {
        if (!fits.Any(fit => fit.Options.TreeDepth > 0 && fit.Stages.Any(stage => stage.Tree.HasValue)))
        {
            return;
        }

        page.Section("The rules as trees", "Trees");
        page.Key(FitWording.TreeKey);
        page.Drawings(
            from stage in FittedStages
            from fit in fits
            where fit.Options.TreeDepth > 0
            let fitted = fit.Stages[stage]
            from tree in LabelWording.Tree(fitted.Tree, fitted.Treatment, fit.Codebook).AsEnumerable()
            let options = fitted.Options.Select(option => fit.Codebook.Show(fitted.Treatment, option)).ToValueList()
            let name = Phrases.Stage(fitted.Number, fitted.Treatment)
                + (fits.Length == 1 ? "" : $", {fit.Options.Method.Title()}")
            select (name, TreeSvg.Draw(tree, options), FitWording.Tree(tree))
        );
    }
}
