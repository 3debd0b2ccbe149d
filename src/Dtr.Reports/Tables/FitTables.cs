using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of one model fitted by one or more methods, which stand side by side.</summary>
internal sealed class FitTables(IReadOnlyList<Fit> fits, Density density = Density.Full)
{
    private string Scale => SurvivalWording.Scale(fits[0].Model) is { Length: > 0 } scale ? $" ({scale})" : "";

    /// <summary>The main and contrast coefficients, and with them any that <see cref="CommonCoefficients"/> does not show.</summary>
    public Grid Coefficients(int stage) =>
        Table(stage, [.. OutcomeParts(stage), .. HasCommonParts(stage) ? [] : TreatmentParts(stage)]);

    /// <summary>The propensity and dropout models, once, where several methods have the same.</summary>
    public Grid CommonCoefficients(int stage) =>
        new FitTables([fits[0]]).Table(stage, HasCommonParts(stage) ? TreatmentParts(stage) : []);

    /// <summary>The coefficients that stages share, once each.</summary>
    public Grid Shared()
    {
        var estimates = fits.Select(fit =>
                fit.Stages.SelectMany(stage => stage.Contrast)
                    .Where(each => each.SharedAs.HasValue)
                    .ToLookup(each => each.SharedAs.Value, each => each.Estimate)
            )
            .ToList();
        var columns = new EstimateColumns(
            fits[0].Options.Intervals.Level,
            estimates.SelectMany(rows => rows.Select(row => row.First())),
            density
        );
        Grid grid = NewGrid(columns);
        foreach (string name in estimates[0].Select(row => row.Key))
        {
            grid.Add([name, .. estimates.SelectMany(rows => columns.Cells(rows[name].FirstOrDefault()))]);
        }

        return grid.WithoutEmptyColumns();
    }

    /// <summary>The restricted mean's Cox model, which all methods share.</summary>
    public Grid CoxModel() =>
        new FitTables([fits[0]]).Table(0, [new(_ => fits[0].Censoring, _ => "Log hazard ratios of being censored")]);

    /// <summary>The options or doses that were received, and those recommended.</summary>
    public Grid Options(int stage)
    {
        StageFit first = fits[0].Stages[stage];
        if (first.Dose.HasValue)
        {
            return DoseTables.Of(
                first.Treatment,
                [.. fits.Select(fit => (fit.Options.Method.Short(), fit.Stages[stage].Dose.Value))]
            );
        }

        var grid = new Grid([
            GridColumn.Label("Option"),
            GridColumn.Range("Received"),
            .. fits.Select(fit =>
                fits.Count == 1 ? GridColumn.Range("Recommended") : GridColumn.Range(fit.Options.Method.Short(), "Recommended")
            ),
        ]);
        foreach (string option in first.Options)
        {
            string Share(ValueList<LabelCount> counts) =>
                Digits.CountOf(counts.FirstOrDefault(count => count.Label == option)?.Count ?? 0, first.Patients);
            grid.Add([Show(stage, option), Share(first.Received), .. fits.Select(fit => Share(fit.Stages[stage].Recommended))]);
        }

        return grid;
    }

    public Grid Values()
    {
        var columns = new EstimateColumns(
            fits[0].Options.Intervals.Level,
            fits.SelectMany(fit => ValueEstimator.Estimates(Shown(fit))),
            density
        )
        {
            HasOneUnit = true,
        };
        bool isChosen = fits.Any(fit => fit.IsSearched() || ModelRules.Selects(fit.Model));
        Grid grid = NewGrid(columns);
        foreach (
            ValueEstimator estimator in ValueEstimator.All.Where(estimator =>
                fits.Any(fit => estimator.Of(fit.Value) is not null)
            )
        )
        {
            string name = estimator.Name + (estimator.IsOptimistic && isChosen ? " (optimistic)" : "");
            grid.Add([name, .. fits.SelectMany(fit => columns.Cells(estimator.Of(Shown(fit)), tested: false))]);
        }

        return grid.WithoutEmptyColumns();
    }

    /// <summary>The option that contrasts are taken against: the first that somebody with a choice received.</summary>
    public static string Reference(StageFit stage) =>
        stage.Received.FirstOrDefault(option => option.Count > 0)?.Label ?? (stage.Options.Count > 0 ? stage.Options[0] : "");

    private static RegimeValue Shown(Fit fit) => SurvivalWording.InTime(fit.Model, fit.Value);

    private string Show(int stage, string option) => fits[0].Codebook.Show(fits[0].Stages[stage].Treatment, option);

    private string Against(int stage, string option) =>
        $"{Show(stage, option)} against {Show(stage, Reference(fits[0].Stages[stage]))}";

    private string Name(Coefficient coefficient) =>
        fits[0].Codebook.ShowTerm(coefficient.Term) + coefficient.SharedAs.Select(name => $" [shared: {name}]").Or("");

    private bool HasCommonParts(int stage) =>
        fits.Count > 1 && TreatmentParts(stage).All(part => fits.DistinctBy(fit => part.Of(fit.Stages[stage])).Count() == 1);

    private Part[] OutcomeParts(int stage) =>
        [
            new(each => each.Main, _ => fits[0].Model.Stages[stage].QFunction.HasValue ? "Q-function" : "Main (treatment-free)"),
            new(each => each.Contrast, option => $"Contrast{Scale}{Effect(stage, option)}"),
            new(each => each.Curvature, _ => $"Curvature{Scale}: times {fits[0].Stages[stage].Treatment} squared"),
            new(TimeRatios, option => $"Contrast as a ratio of times{Effect(stage, option)}"),
        ];

    private string Effect(int stage, string? option) =>
        option is not null ? $": {Against(stage, option)}"
        : fits[0].Stages[stage].Dose.HasValue ? $": times {fits[0].Stages[stage].Treatment}"
        : "";

    /// <summary>Each term multiplies the ratio of times by its own, for each unit of it.</summary>
    private ValueList<Coefficient> TimeRatios(StageFit stage) =>
        fits[0].Model.IsAcceleratedFailureTime && !stage.Dose.HasValue && fits[0].Model.Stages[stage.Number - 1].Start.Count == 0
            ? [.. stage.Contrast.Select(row => row with { Estimate = row.Estimate.Exponentiated() })]
            : [];

    private Part[] TreatmentParts(int stage) =>
        [
            new(
                each => each.Propensity,
                option => option is null ? "Propensity: the mean dose" : $"Propensity: log odds of {Against(stage, option)}"
            ),
            new(each => each.Censoring, _ => "Censoring: log odds that the event is seen"),
            new(each => each.DropoutBeforeTreatment, _ => "Dropout before treatment: log odds of staying"),
            new(each => each.Dropout, _ => "Dropout: log odds of staying"),
            new(each => each.DropoutIneligible, _ => "Dropout of the ineligible: log odds of staying"),
        ];

    private Grid NewGrid(EstimateColumns columns) =>
        new([GridColumn.Label(""), .. fits.SelectMany(fit => columns.Under(fits.Count == 1 ? "" : fit.Options.Method.Short()))]);

    private Grid Table(int stage, Part[] parts)
    {
        RowKey Key(Coefficient each) => new(each.Option.HasValue ? each.Option.Value : null, Name(each));

        IEnumerable<Coefficient> all = parts.SelectMany(part => fits.SelectMany(fit => part.Of(fit.Stages[stage])));
        var columns = new EstimateColumns(fits[0].Options.Intervals.Level, all.Select(each => each.Estimate), density);
        Grid grid = NewGrid(columns);
        foreach (Part part in parts)
        {
            var estimates = fits.Select(fit => part.Of(fit.Stages[stage]).ToLookup(Key, each => each.Estimate)).ToList();
            foreach (
                var section in estimates.SelectMany(rows => rows.Select(row => row.Key)).Distinct().GroupBy(key => key.Option)
            )
            {
                grid.AddSection(part.Title(section.Key));
                foreach (RowKey key in section)
                {
                    grid.Add([key.Name, .. estimates.SelectMany(rows => columns.Cells(rows[key].FirstOrDefault()))]);
                }
            }
        }

        return grid.WithoutEmptyColumns();
    }

    /// <summary>A class, because LINQ over a tuple has to be compiled at start-up.</summary>
    private sealed record RowKey(string? Option, string Name);

    /// <summary>One of a stage's models, and the heading for its coefficients of an option.</summary>
    private sealed record Part(Func<StageFit, ValueList<Coefficient>> Of, Func<string?, string> Title);
}
