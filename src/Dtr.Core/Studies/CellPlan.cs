namespace Dtr.Core;

/// <summary>One cell of a study, checked before any cell runs.</summary>
internal sealed class CellPlan
{
    private readonly ScenarioCell? kept;

    /// <param name="cell">The bound scenario.</param>
    /// <param name="keep">Whether to hold on to it. Its pilot data are too large to hold for thousands of cells.</param>
    public CellPlan(ScenarioCell cell, bool keep)
    {
        kept = keep ? cell : null;
        Scenario = cell.Scenario;
        HasTruth = cell.Optimal is not null;
        Notes = cell.Notes;
        Coefficients = [.. cell.Coefficients.Select(tracked => Name(tracked, cell))];
    }

    public Scenario Scenario { get; }

    /// <summary>Whether every stage has a truth, so that there is an optimal regime.</summary>
    public bool HasTruth { get; }

    public ValueList<Note> Notes { get; }

    /// <summary>The contrast coefficients with their names and truths, and no figures.</summary>
    public ValueList<CoefficientSummary> Coefficients { get; }

    public ScenarioCell Bind() => kept ?? ScenarioCell.Create(Scenario);

    private static CoefficientSummary Name(TrackedCoefficient tracked, ScenarioCell cell) =>
        new(tracked.Stage, tracked.Term)
        {
            Option = cell.Model.Stages[tracked.Stage - 1].Options.Count > 2 ? new(tracked.Option) : default,
            IsCurvature = tracked.IsCurvature,
            Truth = double.IsNaN(tracked.Truth) ? Maybe.None<double>() : tracked.Truth + 0.0,
        };
}
