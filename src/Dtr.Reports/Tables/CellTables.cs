using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of a study that has one cell. A table with nothing to show has no rows.</summary>
internal static class CellTables
{
    public static Grid Estimates(Study study) =>
        ByCoefficient(study, ["Mean", "SD", "Bias", "MSE"], each =>
            [
                .. Digits.WithMcse(each.Mean),
                .. Digits.WithMcse(each.Sd),
                .. Digits.WithMcse(each.Bias),
                .. Digits.WithMcse(each.Mse),
            ]
        );

    public static Grid Intervals(Study study) =>
        ByCoefficient(study, ["Coverage, %", "Rejection, %", "Width", "Mean SE"], each =>
            [
                .. Digits.PercentWithMcse(each.Coverage),
                .. Digits.PercentWithMcse(each.Rejection),
                .. Digits.WithMcse(each.Width),
                .. Digits.WithMcse(each.MeanStandardError),
            ]
        );

    public static Grid Ratios(Study study)
    {
        ValueList<MethodSummary> methods = study.Cells[0].Methods;
        MethodSummary[] others = [.. methods.Skip(1)];
        var grid = new Grid([
            GridColumn.Label(""),
            .. others.SelectMany(other => GridColumn.Simulated($"{other.Method.Short()} / {methods[0].Method.Short()}")),
        ]);
        for (int j = 0; j < methods[0].Contrast.Count; j++)
        {
            if (others.Any(other => other.Contrast[j].MseRatio.HasValue))
            {
                grid.Add([
                    StudyWording.Coefficient(study, methods[0].Contrast[j]),
                    .. others.SelectMany(other => Digits.WithMcse(other.Contrast[j].MseRatio)),
                ]);
            }
        }

        return grid.WithoutEmptyColumns();
    }

    public static Grid Values(Study study)
    {
        StudyCell cell = study.Cells[0];
        string[] titles = ["Value", "Efficiency", "Regret", "SD of value"];
        var grid = new Grid([GridColumn.Label(""), .. titles.SelectMany(title => GridColumn.Simulated(title))]);
        foreach (MethodSummary method in cell.Methods.Where(method => method.Value.HasValue))
        {
            Maybe<MonteCarloFigure>[] figures = [method.Value, method.Efficiency, method.Regret, method.ValueSd];
            grid.Add([method.Method.Short(), .. figures.SelectMany(Digits.WithMcse)]);
        }

        if (cell.OptimalValue.HasValue)
        {
            grid.Add(["Optimal", .. Digits.WithMcse(cell.OptimalValue), .. Enumerable.Repeat("", 2 * (titles.Length - 1))]);
        }

        return grid.WithoutEmptyColumns();
    }

    private static Grid ByCoefficient(Study study, string[] titles, Func<CoefficientSummary, string[]> figures)
    {
        ValueList<MethodSummary> methods = study.Cells[0].Methods;
        var grid = new Grid([GridColumn.Label(""), .. titles.SelectMany(title => GridColumn.Simulated(title))]);
        for (int j = 0; j < methods[0].Contrast.Count; j++)
        {
            CoefficientSummary coefficient = methods[0].Contrast[j];
            if (methods.All(method => figures(method.Contrast[j]).All(cell => cell.Length == 0)))
            {
                continue;
            }

            grid.AddSection(
                StudyWording.Coefficient(study, coefficient)
                    + coefficient.Truth.Select(truth => $", truth {Numerals.Rounded(truth, 6)}").Or("")
            );
            foreach (MethodSummary method in methods)
            {
                grid.Add([method.Method.Short(), .. figures(method.Contrast[j])]);
            }
        }

        return grid.WithoutEmptyColumns();
    }
}
