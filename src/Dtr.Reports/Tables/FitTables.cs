using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of one model fitted by one or more methods, which stand side by side.</summary>
internal sealed class FitTables(IReadOnlyList<Fit> fits, Density density = Density.Full)
{
    private readonly EstimateColumns columns = new(fits[0].Options.Intervals.Level, density);

    public Grid Coefficients(int stage)
    {
        Grid grid = NewGrid();
        StageFit first = fits[0].Stages[stage];
        string reference = Reference(first);
        bool wholeFunction = fits[0].Model.Stages[stage].QFunction.HasValue;
        AddPart(grid, stage, each => each.Main, _ => wholeFunction ? "Q-function" : "Main (treatment-free)");
        AddPart(grid, stage, each => each.Contrast, option => option is null ? "Contrast" : $"Contrast: {option} against {reference}");
        AddPart(grid, stage, each => each.Propensity, option => $"Propensity: log odds{(option is null ? "" : $" of {option} against {reference}")}");
        AddPart(grid, stage, each => each.Dropout, _ => "Dropout: log odds of staying");
        return grid.WithoutEmptyColumns();
    }

    public Grid Options(int stage)
    {
        StageFit first = fits[0].Stages[stage];
        var grid = new Grid(
        [
            GridColumn.Label("Option"),
            GridColumn.Range("Received"),
            .. fits.Select(fit => fits.Count == 1 ? GridColumn.Range("Recommended") : GridColumn.Range(fit.Options.Method.Short(), "Recommended")),
        ]);
        foreach (string option in first.Options)
        {
            string Share(ValueList<LabelCount> counts) => Digits.CountOf(counts.FirstOrDefault(count => count.Label == option)?.Count ?? 0, first.Patients);
            grid.Add([option, Share(first.Received), .. fits.Select(fit => Share(fit.Stages[stage].Recommended))]);
        }

        return grid;
    }

    public Grid Values()
    {
        Grid grid = NewGrid();
        foreach (ValueEstimator estimator in ValueEstimator.All.Where(estimator => fits.Any(fit => estimator.Of(fit.Value) is not null)))
        {
            grid.Add([estimator.Name, .. fits.SelectMany(fit => columns.Cells(estimator.Of(fit.Value), tested: false))]);
        }

        return grid.WithoutEmptyColumns();
    }

    /// <summary>The option that contrasts are taken against: the first that has none of its own and that somebody received.</summary>
    public static string Reference(StageFit stage) =>
        stage.Received.FirstOrDefault(option => option.Count > 0)?.Label ?? (stage.Options.Count > 0 ? stage.Options[0] : "");

    private static string Name(Coefficient coefficient) => coefficient.Term + coefficient.SharedAs.Select(name => $" [shared: {name}]").Or("");

    private Grid NewGrid() =>
        new([GridColumn.Label(""), .. fits.SelectMany(fit => columns.Under(fits.Count == 1 ? "" : fit.Options.Method.Short()))]);

    private void AddPart(Grid grid, int stage, Func<StageFit, ValueList<Coefficient>> part, Func<string?, string> title)
    {
        static (string? Option, string Name) Key(Coefficient each) => (each.Option.HasValue ? each.Option.Value : null, Name(each));

        var estimates = fits.Select(fit => part(fit.Stages[stage]).ToLookup(Key, each => each.Estimate)).ToList();
        foreach (var section in estimates.SelectMany(rows => rows.Select(row => row.Key)).Distinct().GroupBy(key => key.Option))
        {
            grid.AddSection(title(section.Key));
            foreach (var key in section)
            {
                grid.Add([key.Name, .. estimates.SelectMany(rows => columns.Cells(rows[key].FirstOrDefault()))]);
            }
        }
    }
}
