using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The doses that were received, beside those that one or more regimes give.</summary>
internal static class DoseTables
{
    private static readonly string[] Quartiles = ["Least", "Lower quartile", "Median", "Upper quartile", "Greatest"];

    /// <param name="treatment">The dose's column.</param>
    /// <param name="regimes">Each regime's doses, under its name if there are several.</param>
    public static Grid Of(string treatment, IReadOnlyList<(string Name, DoseSummary Doses)> regimes)
    {
        var grid = new Grid([
            GridColumn.Label(treatment),
            GridColumn.Number("Received"),
            .. regimes.Select(regime =>
                regimes.Count == 1 ? GridColumn.Number("Recommended") : GridColumn.Number(regime.Name, "Recommended")
            ),
        ]);
        foreach ((int place, string name) in Quartiles.Index())
        {
            Add(name, Numerals.Rounded(regimes[0].Doses.Received[place]), doses => Numerals.Rounded(doses.Recommended[place]));
        }

        Add("At the range's lower end", "", doses => Digits.Percent(doses.AtLeast));
        Add("At its upper end", "", doses => Digits.Percent(doses.AtGreatest));
        return grid;

        void Add(string name, string received, Func<DoseSummary, string> cell) =>
            grid.Add([name, received, .. regimes.Select(regime => cell(regime.Doses))]);
    }

    public static IEnumerable<Grid> Of(Evaluation evaluation) =>
        from stage in evaluation.Stages
        from doses in stage.Dose.AsEnumerable()
        select Of(stage.Treatment, [("", doses)]);
}
