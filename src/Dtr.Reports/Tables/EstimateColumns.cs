using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The columns in which an estimate is shown: its value, standard error, interval and p-value, and for a pooled one its df and FMI.</summary>
/// <param name="level">The confidence level.</param>
/// <param name="table">The table's estimates. One that is nearly as precise as the best of them is given as many decimals.</param>
/// <param name="density">How much is given up so that several methods fit side by side.</param>
internal sealed class EstimateColumns(double level, IEnumerable<Estimate> table, Density density = Density.Full)
{
    private readonly int digits = density == Density.Full ? 3 : 2;
    private readonly double finest = Finest(table);
    private readonly bool isPooled = table.Any(estimate => estimate.Pooling.HasValue);

    /// <summary>Whether the estimates share a unit, so that one with no error can be rounded as the others are.</summary>
    public bool HasOneUnit { get; init; }

    public GridColumn[] Under(string group, string title = "Estimate") =>
        [
            GridColumn.Number(density == Density.Brief ? "Est." : title, group),
            GridColumn.Number("SE", group),
            GridColumn.Range($"{Digits.Level(level)} CI", group),
            GridColumn.Number("p", group),
            .. isPooled ? [GridColumn.Number("df", group), GridColumn.Number("FMI", group)] : Array.Empty<GridColumn>(),
        ];

    public string[] Cells(Estimate? estimate, bool tested = true)
    {
        if (estimate is null)
        {
            return ["", "", "", "", .. PoolingCells(default)];
        }

        double spread = Digits.Spread(estimate);
        bool nearly = finest > 0 && spread > 0 && Digits.Exponent(spread, digits) == Digits.Exponent(finest, digits) + 1;
        int shown = nearly ? digits + 1 : digits;
        return
        [
            HasOneUnit && spread == 0 ? Digits.Beside(estimate.Value, finest, digits) : Digits.Value(estimate, shown),
            density == Density.WithoutErrors ? "" : Digits.Error(estimate, shown),
            Digits.Range(estimate, shown),
            tested ? estimate.PValue.Select(Digits.PValue).Or("") : "",
            .. PoolingCells(estimate.Pooling),
        ];
    }

    private string[] PoolingCells(Maybe<Pooling> pooling)
    {
        if (!pooling.HasValue)
        {
            return isPooled ? ["", ""] : [];
        }

        double degrees = pooling.Value.DegreesOfFreedom;
        return [Digits.Fixed(degrees, degrees < 10 ? 1 : 0), Digits.Fixed(pooling.Value.FractionOfMissingInformation, 2)];
    }

    private static double Finest(IEnumerable<Estimate> estimates)
    {
        double least = 0;
        foreach (Estimate estimate in estimates)
        {
            double spread = Digits.Spread(estimate);
            least = spread > 0 && (least == 0 || spread < least) ? spread : least;
        }

        return least;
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
