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

    private static void WriteFlow(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        Fit fit = analyses[0].Fit;
        page.Section("Patient flow", "Flow");
        page.Keys(FitWording.LeftOut(fit.Sample).Select(line => line + "."));
        var flow = PatientFlow.Of(fit, analyses[0].Diagnostics.Value);
        page.Drawings([("The treatments received", FlowSvg.Draw(fit, flow), "")]);
        if (fit.Stages.Any(stage => stage.Patients < fit.Sample.Patients))
        {
            page.Key(
                "A patient has no choice at a stage when they are not eligible, or only one option is feasible. "
                    + "They still count at the other stages."
            );
        }

        if (flow.Moves.Count > 0)
        {
            page.Folded("From each stage to the next, in numbers", () =>
                FlowTables.Moves(fit, flow).ToList().ForEach(page.Table)
            );
        }

        if (FlowTables.Agreement(analyses) is { Rows.Count: > 0 } agreement)
        {
            page.Folded("How often care agreed with the rule", () => page.Table(agreement));
        }
    }

    private static void WriteResiduals(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        Fit first = analyses[0].Fit;
        int dots = Math.Clamp(DotsInAll / (analyses.Count * first.Stages.Count), 150, 1200);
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
        page.Key(
            "The dark line joins mean residuals in bins of equal count: curvature in it suggests a term that the model lacks. "
                + (first.Stages.Count > 1 ? "Before the last stage, the response is the next stage's pseudo-outcome. " : "")
                + (
                    first.Sample.Censored.Or(0) > 0
                        ? "Censored patients have no residual, and the others are not weighted here. "
                        : ""
                )
                + "The intervals assume neither normal residuals nor a constant variance."
                + (first.Model.Stages.Any(stage => stage.Link == Link.Logit) ? " A stage with a logit link has no QQ plot." : "")
        );
        page.ByStage(first, stage => page.Charts(analyses.SelectMany(analysis => Plots(analysis, stage))));
    }

    private static void WritePropensities(HtmlPage page, IReadOnlyList<Analysis> analyses)
    {
        page.Section("Propensity overlap and covariate balance", "Overlap and balance");
        if (analyses[0].Fit.Model.Stages.Any(stage => !stage.Dose.HasValue))
        {
            WriteWeightsKey(page, analyses[0].Fit.Sample);
        }

        page.ByStage(analyses[0].Fit, stage => WritePropensity(page, analyses, stage));
    }

    private static void WriteWeightsKey(HtmlPage page, Sample sample) =>
        page.Key(
            "Weights are the inverse probability of the option received, and the effective sample size is (Σw)²/Σw². "
                + "A standardised difference is the difference in means over the pooled unweighted standard deviation, "
                + "among patients for whom both options were feasible."
                + (sample.Reweighted > 0 ? " These checks are among the complete patients." : "")
                + (
                    sample is { Reweighted: > 0 } or { EffectivePatients.HasValue: true }
                        ? " Sampling and dropout weights count in the table of weights and in the weighted differences, and not in the overlap."
                        : ""
                )
        );

    private static void WritePropensity(HtmlPage page, IReadOnlyList<Analysis> analyses, int stage)
    {
        if (
            analyses
                .Select(each => each.Diagnostics.Value.Stages[stage].Dose)
                .FirstOrDefault(each => each?.Expected is not null) is
            { } doses
        )
        {
            page.Key(
                "The dose model takes its residuals to be normal, with a mean of 0 and the same spread at every expected dose."
            );
            page.Charts(DoseCharts.Residuals(doses.Received, doses.Expected!));
            return;
        }

        // The methods share one propensity model, so the first that fitted it is shown.
        StageDiagnostics? patients = analyses
            .Select(each => each.Diagnostics.Value.Stages[stage])
            .FirstOrDefault(each => each.Probabilities is not null);
        if (patients?.Probabilities is not { } probabilities)
        {
            page.Paragraph("No propensity was fitted or given at this stage, so overlap and balance are not checked.");
            return;
        }

        var charts = new PropensityCharts(analyses[0].Fit.Stages[stage], patients, probabilities);
        page.Table(charts.Weights());
        Chart[] overlaps = [.. charts.Overlap()];
        if (overlaps.Length > 1)
        {
            page.Charts(overlaps);
            page.Charts(charts.Balances());
        }
        else
        {
            page.Charts([.. overlaps, .. charts.Balances()]);
        }
    }
}
