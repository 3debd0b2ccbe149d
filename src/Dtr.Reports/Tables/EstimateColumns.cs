using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The columns in which an estimate is shown: its value, standard error, interval and p-value.</summary>
/// <param name="Level">The confidence level.</param>
/// <param name="Density">How much is given up so that several methods fit side by side.</param>
internal sealed record EstimateColumns(double Level, Density Density = Density.Full)
{
    public GridColumn[] Under(string group, string title = "Estimate") =>
    [
        GridColumn.Number(Density == Density.Brief ? "Est." : title, group),
        GridColumn.Number("SE", group),
        GridColumn.Range($"{Digits.Level(Level)} CI", group),
        GridColumn.Number("p", group),
    ];

    public string[] Cells(Estimate? estimate, bool tested = true)
    {
        if (estimate is null)
        {
            return ["", "", "", ""];
        }

        int digits = Density == Density.Full ? 3 : 2;
        return
        [
            Digits.Value(estimate, digits),
            Density == Density.WithoutErrors ? "" : Digits.Error(estimate, digits),
            Digits.Range(estimate, digits),
            tested ? estimate.PValue.Select(Digits.PValue).Or("") : "",
        ];
    }
}

internal enum Density
{
    Full,

    /// <summary>One digit fewer.</summary>
    Brief,

    /// <summary>One digit fewer and no standard errors, as in the paper's Table 2.</summary>
    WithoutErrors,
}
