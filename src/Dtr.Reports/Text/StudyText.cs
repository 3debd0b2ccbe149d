using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Monte Carlo studies as plain text.</summary>
internal static class StudyText
{
    public static void Write(TextPage page, Study study, string? scenarioName)
    {
        foreach (TotalFailure failure in study.TotalFailures)
        {
            page.Line(failure.Message);
            page.Commands(failure.Commands);
            page.Gap();
        }

        page.Line(StudyWording.Title(scenarioName));
        page.Lines(StudyWording.Summary(study));
        page.Line(StudyWording.McseKey);
        if (study.Options.Sweeps.Count == 0)
        {
            WriteCell(page, study);
        }
        else
        {
            WriteSweep(page, study);
        }

        page.Gap();
        page.Lines(StudyWording.Failures(study));
    }

    public static void Write(TextPage page, Reproduction reproduction)
    {
        page.Line(PaperTables.Title);
        page.Line(PaperTables.Run(reproduction));
        page.Line(StudyWording.McseKey);
        page.Gap();
        page.Table(PaperTables.Comparisons(reproduction.Comparisons));
        page.Gap();
        page.Line(PaperTables.Verdict(reproduction));
    }

    private static void WriteCell(TextPage page, Study study)
    {
        Study estimated = study.OfCoefficients();
        Section(page, StudyWording.CoefficientsTitle(study.Scenario.Model), CellTables.Estimates(estimated));
        Section(page, "MSE ratios", CellTables.Ratios(estimated), StudyWording.RatioKey(estimated));
        foreach (IntervalOptions intervals in study.Options.Intervals.AsEnumerable())
        {
            Section(page, "Intervals", CellTables.Intervals(estimated), StudyWording.IntervalKey(intervals));
        }

        Section(page, "Regime values", CellTables.Values(study), StudyWording.ValueKey(study));
    }

    private static void WriteSweep(TextPage page, Study study)
    {
        WriteSweptCoefficients(page, study.OfCoefficients());
        var tables = new SweepTables(study, study.Cells);
        Section(page, "Regime values", tables.Values(), StudyWording.ValueKey(study));
        Section(page, "Failed replicates", tables.Failures());
    }

    private static void WriteSweptCoefficients(TextPage page, Study study)
    {
        var tables = new SweepTables(study, study.Cells);
        if (study.Cells.Any(cell => cell.Methods[^1].Contrast.Any(coefficient => coefficient.MseRatio.HasValue)))
        {
            page.Line(StudyWording.RatioKey(study));
        }

        page.Lines(study.Options.Intervals.Select(StudyWording.IntervalKey).AsEnumerable());
        ValueList<CoefficientSummary> coefficients = study.Cells[0].Methods[0].Contrast;
        for (int j = 0; j < coefficients.Count; j++)
        {
            Section(page, StudyWording.Coefficient(study, coefficients[j]), tables.BriefEstimates(j));
            page.Gap();
            page.Table(tables.Intervals(j));
        }
    }

    public static void Section(TextPage page, string title, Grid grid, params string[] keys)
    {
        if (grid.Rows.Count > 0)
        {
            page.Heading(title);
            page.Table(grid);
            page.Lines(keys);
        }
    }
}
