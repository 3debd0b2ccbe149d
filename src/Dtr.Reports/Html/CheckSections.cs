using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The sections of a fit's report that check it against the data: flow, residuals, overlap and balance.</summary>
internal static class CheckSections
{
    /// <summary>The dots of all residual plots together, which bounds the size of the file.</summary>
    private const int DotsInAll = 6000;

    public static void Write(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        WriteFlow(page, analyses);
        WriteResiduals(page, analyses);
        WritePropensities(page, analyses);
    }

    /// <summary>Charts under a heading for each stage that has any.</summary>
    public static void ChartsByStage(this HtmlPage page, Fit fit, Func<int, Chart[]> charts)
    {
        foreach ((int place, StageFit stage) in fit.Stages.Index().Where(each => each.Item.Patients > 0))
        {
            if (charts(place) is { Length: > 0 } plots)
            {
                page.Heading(Phrases.Stage(stage.Number, stage.Treatment));
                page.Charts(plots);
            }
        }
    }

    /// <summary>For each stage and option received, what each method recommends for those patients.</summary>
    public static Grid Agreement(IReadOnlyList<Analysis> analyses)
    {
        var grid = new Grid(
        [
            GridColumn.Label("Received"),
            GridColumn.Number("Patients"),
            .. analyses.Select(analysis => GridColumn.Range(analysis.Fit.Options.Method.Short(), "Received what the rule gives")),
        ]);
        foreach ((int place, StageFit stage) in analyses[0].Fit.Stages.Index().Where(each => each.Item.Patients > 0))
        {
            grid.AddSection(Phrases.Stage(stage.Number, stage.Treatment));
            StageDiagnostics[] patients = [.. analyses.Select(analysis => analysis.Diagnostics.Value.Stages[place])];
            foreach ((int option, string name) in stage.Options.Index())
            {
                int received = patients[0].Received.AsSpan().Count(option);
                int Agreeing(StageDiagnostics each) => each.Received.Where((given, i) => given == option && each.Recommended[i] == option).Count();
                grid.Add([name, Digits.Whole(received), .. patients.Select(each => Digits.CountOf(Agreeing(each), received))]);
            }
        }

        return grid;
    }

    private static void WriteFlow(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        Fit fit = analyses[0].Fit;
        page.Section("Patient flow", "Flow");
        page.Keys(FitWording.LeftOut(fit.Sample).Select(line => line + "."));
        page.Drawing("The treatments received", FlowSvg.Draw(fit, PatientFlow.Of(fit, analyses[0].Diagnostics.Value)));
        if (fit.Stages.Any(stage => stage.Patients < fit.Sample.Patients))
        {
            page.Key("A patient has no choice at a stage when they are not eligible, or only one option is feasible. They still count at the other stages.");
        }

        page.Folded("How often care agreed with the rule", () => page.Table(Agreement(analyses)));
    }

    private static void WriteResiduals(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        Fit first = analyses[0].Fit;
        int dots = Math.Clamp(DotsInAll / (analyses.Count * first.Stages.Count), 150, 1000);
        IEnumerable<Chart> Plots(Analysis analysis, int stage)
        {
            Method method = analysis.Fit.Options.Method;
            StageDiagnostics patients = analysis.Diagnostics.Value.Stages[stage];
            yield return ResidualCharts.AgainstFitted($"Residuals, {method.Short()}", method, patients, dots);
            if (first.Model.Stages[stage].Link == Link.Identity)
            {
                yield return ResidualCharts.NormalQuantiles($"Normal QQ plot, {method.Short()}", method, patients);
            }
        }

        page.Section("Residuals");
        page.Key("The dark line joins mean residuals in bins of equal count: a bend in it suggests a term that the model lacks. "
            + "Before the last stage, the response is what the next stage hands back. The intervals assume neither normal residuals nor a constant variance."
            + (first.Model.Stages.Any(stage => stage.Link == Link.Logit) ? " A stage with a logit link has no QQ plot." : ""));
        page.ChartsByStage(first, stage => [.. analyses.SelectMany(analysis => Plots(analysis, stage))]);
    }

    private static void WritePropensities(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        page.Section("Propensity overlap and covariate balance", "Overlap and balance");
        page.Key("Weights are the inverse chance of the option received. A standardised difference is the difference in means over the pooled unweighted "
            + "standard deviation, among patients to whom both options were open. Effective size is (Σw)²/Σw².");
        foreach ((int place, StageFit stage) in analyses[0].Fit.Stages.Index().Where(each => each.Item.Patients > 0))
        {
            page.Heading(Phrases.Stage(stage.Number, stage.Treatment));

            // The methods share one propensity model, so any of them that fitted it speaks for all.
            StageDiagnostics? patients = analyses.Select(analysis => analysis.Diagnostics.Value.Stages[place]).FirstOrDefault(each => each.Chances is not null);
            if (patients?.Chances is not { } chances)
            {
                page.Paragraph("The model gives this stage no propensity, so overlap and balance are not checked.");
                continue;
            }

            var charts = new PropensityCharts(stage, patients, chances);
            page.Table(charts.Weights());
            page.Charts([.. charts.Overlap(), .. charts.Balances()]);
        }
    }
}
