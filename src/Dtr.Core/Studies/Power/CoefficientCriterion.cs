namespace Dtr.Core;

/// <summary>Judges a <see cref="CoefficientAim"/>.</summary>
internal sealed class CoefficientCriterion : Criterion
{
    private const string Intercept = "(Intercept)";

    private readonly int place;

    public CoefficientCriterion(ScenarioCell cell, PowerOptions options, CoefficientAim aim)
        : base(cell, options, aim.Method)
    {
        place = Find(cell, aim);
        if (cell.Scenario.Model.Stages.Skip(aim.Stage).Any(stage => stage.Flexible.HasFlag(FlexibleParts.QFunction)))
        {
            throw ProblemException.Model(
                $"Stage {aim.Stage}'s coefficients have no test, because a later Q-function is flexible."
            );
        }

        if (cell.Scenario.Model.Stages.Skip(aim.Stage - 1).Any(stage => stage.Select != Selector.None))
        {
            throw ProblemException.Model(
                $"Stage {aim.Stage}'s coefficients have no test, because it or a later stage has select."
            );
        }

        BoundStage stage = cell.Model.Stages[aim.Stage - 1];
        string option = stage.Arms.Count > 2 ? $" for '{Tracked.Option}'" : "";
        Success =
            $"{Test(options)} finds that {Tracked.Term} in the {Part(aim)} of stage {stage.Number} ({stage.Treatment.Name}){option} "
            + $"is not 0, by {aim.Method.Title()}";
    }

    public override string Success { get; }

    public override Maybe<MonteCarloFigure> TrueEffect =>
        double.IsNaN(Tracked.Truth) ? Maybe.None<MonteCarloFigure>() : new MonteCarloFigure(Tracked.Truth + 0.0, default);

    public override bool HasNoEffect => Tracked.Truth == 0;

    private TrackedCoefficient Tracked => Job.Cell.Coefficients[place];

    public override bool Succeeds(ReplicateBlock block, int index) => Rejects(block, place, index);

    private static string Part(CoefficientAim aim) => aim.IsCurvature ? "curvature" : "contrast";

    private static int Find(ScenarioCell cell, CoefficientAim aim)
    {
        List<TrackedCoefficient> inPart = [.. cell.Coefficients.Where(each => each.IsCurvature == aim.IsCurvature)];
        List<TrackedCoefficient> inStage = inPart.FindAll(each => each.Stage == aim.Stage);

        // A shell needs the intercept's parentheses quoted, so it also goes by its name in a formula.
        string term = aim.Term is "1" or "Intercept" && inStage.All(each => each.Term != aim.Term) ? Intercept : aim.Term;
        List<TrackedCoefficient> named = inStage.FindAll(each => each.Term == term);
        if (named.Count == 0)
        {
            string[] known = [.. inPart.Select(each => $"{each.Stage}:{each.Term}").Distinct()];
            string asked = $"{aim.Stage}:{aim.Term}";
            throw ProblemException.Usage(
                $"The model has no {Part(aim)} coefficient '{asked}'. It has {(known.Length == 0 ? "none" : Listing.Quoted(known))}."
                    + (cell.Scenario.Model.HasDoses && !aim.IsCurvature ? " For a term of the curvature, add --curvature." : "")
            );
        }

        return named.FindAll(each => !aim.Option.HasValue || each.Option == aim.Option.Value) is [var only]
            ? cell.Coefficients.IndexOf(only)
            : throw ProblemException.Usage(
                $"Stage {aim.Stage} has the coefficient '{term}' for {Listing.Quoted(named.Select(each => each.Option ?? "all options"))}. "
                    + (named.Count > 1 ? "Name one with --option." : "Leave out --option.")
            );
    }
}
