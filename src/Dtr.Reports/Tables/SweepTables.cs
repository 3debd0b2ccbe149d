using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of a sweep, with a row for each cell. A table with nothing to show has no rows.</summary>
internal sealed class SweepTables(Study study, IReadOnlyList<StudyCell> cells)
{
    private readonly string[] swept = StudyWording.SweptNames(study);

    /// <summary>Bias, spread and MSE ratio; the mean stands in for the bias where there is no truth.</summary>
    public Grid BriefEstimates(int j) =>
        cells.Any(cell => cell.Methods[0].Contrast[j].Truth.HasValue)
            ? ByMethod([Bias(j), Sd(j), Ratio(j)])
            : ByMethod([Mean(j), Sd(j)]);

    public Grid Estimates(int j) =>
        ByMethod(
            [Mean(j), Bias(j), Sd(j), new("MSE", method => Digits.WithMcse(method.Contrast[j].Mse)), Ratio(j)],
            [GridColumn.Number("Truth")],
            cell => [cell.Methods[0].Contrast[j].Truth.Select(truth => Numerals.Rounded(truth, 6)).Or("")]
        );

    public Grid Intervals(int j) =>
        ByMethod([
            new("Coverage, %", method => Digits.PercentWithMcse(method.Contrast[j].Coverage)),
            new("Rejection, %", method => Digits.PercentWithMcse(method.Contrast[j].Rejection)),
            new("Width", method => Digits.WithMcse(method.Contrast[j].Width)),
        ]);

    /// <summary>The regret is shown where some cell has no efficiency, as when the optimal value is near 0.</summary>
    public Grid Values()
    {
        Figure shortfall = cells
            .SelectMany(cell => cell.Methods)
            .Any(method => method.Regret.HasValue && !method.Efficiency.HasValue)
            ? new("Regret", method => Digits.WithMcse(method.Regret))
            : new("Efficiency", method => Digits.WithMcse(method.Efficiency));
        Figure value = new("Value", method => Digits.WithMcse(method.Value));
        return ByMethod([value, shortfall], GridColumn.Simulated("Optimal"), cell => Digits.WithMcse(cell.OptimalValue));
    }

    /// <summary>What a figure of the paper plots: each coefficient's MSE ratio, and each method's efficiency.</summary>
    public Grid RatiosAndEfficiencies()
    {
        ValueList<CoefficientSummary> coefficients = cells[0].Methods[0].Contrast;
        var grid = new Grid([
            .. Keys(),
            .. coefficients.SelectMany(each => GridColumn.Simulated(each.Term, $"MSE ratio, stage {Digits.Whole(each.Stage)}")),
            .. study.Options.Methods.SelectMany(method => GridColumn.Simulated(method.Short(), "Efficiency")),
        ]);
        foreach (StudyCell cell in cells)
        {
            grid.Add([
                .. Keys(cell),
                .. cell.Methods[^1].Contrast.SelectMany(each => Digits.WithMcse(each.MseRatio)),
                .. cell.Methods.SelectMany(method => Digits.WithMcse(method.Efficiency)),
            ]);
        }

        return grid.WithoutEmptyColumns();
    }

    /// <summary>Only the cells in which something failed.</summary>
    public Grid Failures()
    {
        var grid = new Grid([.. Keys(), GridColumn.Label("Method"), GridColumn.Range("Failed"), GridColumn.Label("Causes")]);
        foreach (StudyCell cell in cells)
        {
            foreach (MethodSummary method in cell.Methods.Where(method => method.Failed > 0))
            {
                grid.Add([
                    .. Keys(cell),
                    method.Method.Short(),
                    Digits.CountOf(method.Failed, cell.Replicates),
                    Phrases.Failures(method.Failures),
                ]);
            }
        }

        return grid;
    }

    private static Figure Mean(int j) => new("Mean", method => Digits.WithMcse(method.Contrast[j].Mean));

    private static Figure Bias(int j) => new("Bias", method => Digits.WithMcse(method.Contrast[j].Bias));

    private static Figure Sd(int j) => new("SD", method => Digits.WithMcse(method.Contrast[j].Sd));

    private static Figure Ratio(int j) => new("MSE ratio", method => Digits.WithMcse(method.Contrast[j].MseRatio));

    private IEnumerable<GridColumn> Keys() => swept.Select(name => new GridColumn(name, CellKind.Key));

    private IEnumerable<string> Keys(StudyCell cell) => swept.Select(name => Numerals.Rounded(cell[name], 6));

    private Grid ByMethod(Figure[] figures, GridColumn[]? commonColumns = null, Func<StudyCell, string[]>? common = null)
    {
        var grid = new Grid([
            .. Keys(),
            .. commonColumns ?? [],
            .. study.Options.Methods.SelectMany(method =>
                figures.SelectMany(figure => GridColumn.Simulated(figure.Title, method.Short()))
            ),
        ]);
        foreach (StudyCell cell in cells)
        {
            grid.Add([
                .. Keys(cell),
                .. common?.Invoke(cell) ?? [],
                .. cell.Methods.SelectMany(method => figures.SelectMany(figure => figure.Cells(method))),
            ]);
        }

        grid = grid.WithoutEmptyColumns();
        return grid.HasGroups ? grid : new Grid([]);
    }

    private sealed record Figure(string Title, Func<MethodSummary, string[]> Cells);
}
