using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report of a Monte Carlo study.</summary>
internal static class StudyPage
{
    private const int MostRows = 500;
    private const int MostCellsWithDistributions = 3;

    public static HtmlPage Of(Study study, string? scenarioName)
    {
        var page = new HtmlPage(StudyWording.Title(scenarioName), [.. StudyWording.Summary(study), StudyWording.McseKey]);
        foreach (TotalFailure failure in study.TotalFailures)
        {
            page.Notes([Note.Warning(failure.Message)]);
            page.Code(string.Join('\n', failure.Commands));
        }

        page.Notes(study.Notes.Skip(study.TotalFailures.Count));
        if (study.Options.Sweeps.Count == 0)
        {
            WriteCell(page, study);
        }
        else
        {
            WriteSweep(page, study);
        }

        WriteDistributions(page, study.OfCoefficients());
        page.Section("Failed replicates", "Failures");
        StudyWording.Failures(study).ForEach(page.Paragraph);
        if (study.Options.Sweeps.Count > 0)
        {
            IEnumerable<StudyCell> failing = study.Cells.Where(cell => cell.Methods.Any(method => method.Failed > 0));
            page.Table(new SweepTables(study, [.. failing.Take(MostRows)]).Failures());
        }

        page.Section("Scenario");
        page.Code(study.Scenario.Generate);
        ModelSection.Write(page, study.Scenario.Model);
        return page;
    }

    private static void WriteCell(HtmlPage page, Study study)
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

    private static void WriteSweep(HtmlPage page, Study study)
    {
        if (study.Options.Reference >= 0)
        {
            WriteSweptCoefficients(page, study.OfCoefficients());
        }

        var charts = new SweepCharts(study);
        if (charts.Values().Any())
        {
            page.Section("Regime values");
            page.Key(StudyWording.ValueKey(study));
            WriteFigures(page, study, charts.Values(), tables => tables.Values());
        }
    }

    private static void WriteSweptCoefficients(HtmlPage page, Study study)
    {
        var charts = new SweepCharts(study);
        void WriteCoefficients(Action<int> write)
        {
            foreach ((int j, CoefficientSummary coefficient) in study.Cells[0].Methods[0].Contrast.Index())
            {
                page.Heading(StudyWording.Coefficient(study, coefficient));
                write(j);
            }
        }

        foreach (IntervalOptions intervals in study.Options.Intervals.AsEnumerable())
        {
            page.Section("Power and coverage");
            page.Key(
                $"{StudyWording.IntervalKey(intervals)} Grey lines mark the nominal rates, and a dotted one 80% power. {charts.Key}"
            );
            WriteCoefficients(j =>
                WriteFigures(page, study, charts.Intervals(j, intervals.Level), tables => tables.Intervals(j))
            );
        }

        page.Section(StudyWording.CoefficientsTitle(study.Scenario.Model));
        page.Key(study.Options.Methods.Count > 1 ? $"{charts.Key} {StudyWording.RatioKey(study)}" : charts.Key);
        WriteCoefficients(j => WriteFigures(page, study, charts.Estimates(j), tables => tables.Estimates(j)));
    }

    private static void WriteFigures(HtmlPage page, Study study, IEnumerable<Chart> plots, Func<SweepTables, Grid> tabulate)
    {
        page.Charts(plots);
        Grid numbers = tabulate(new SweepTables(study, [.. study.Cells.Take(MostRows)]));
        string label =
            study.Cells.Count > MostRows
                ? $"The numbers of the first {Digits.Whole(MostRows)} cells; the CSV and JSON have them all"
                : "The numbers";
        if (numbers.Rows.Count > 0)
        {
            page.Folded(label, () => page.Table(numbers));
        }
    }

    private static void WriteDistributions(HtmlPage page, Study study)
    {
        static int Kept(StudyCell cell) =>
            cell
                .Methods.SelectMany(method => method.Contrast)
                .Select(coefficient => coefficient.FirstEstimates.Count)
                .DefaultIfEmpty()
                .Max();

        List<StudyCell> cells = Thinning.Evenly([.. study.Cells.Where(cell => Kept(cell) > 0)], MostCellsWithDistributions);
        page.Section("Sampling distributions");
        if (cells.Count == 0)
        {
            page.Paragraph(
                study.Cells.Any(cell => cell.Methods.Any(method => method.Failed < cell.Replicates && method.Contrast.Count > 0))
                    ? "A study of this size keeps no single estimates. Run one of its cells alone to see their distribution."
                    : "There are no estimates to draw."
            );
            return;
        }

        string which = cells.Count < study.Cells.Count ? $", in {Digits.Whole(cells.Count)} of the cells" : "";
        page.Key(
            $"Histograms of each method's first {Numerals.Count(cells.Max(Kept), "estimate")} at most{which}. "
                + "The tables use every replicate."
        );
        foreach (StudyCell cell in cells)
        {
            if (study.Options.Sweeps.Count > 0)
            {
                page.Heading(StudyWording.Cell(study, cell));
            }

            page.Charts(StudyCharts.Distributions(study, cell));
        }
    }

    public static void Section(HtmlPage page, string title, Grid grid, params string[] keys)
    {
        if (grid.Rows.Count > 0)
        {
            page.Section(title);
            page.Table(grid);
            page.Keys(keys);
        }
    }
}
