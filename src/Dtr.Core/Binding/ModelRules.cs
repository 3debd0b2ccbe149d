namespace Dtr.Core;

/// <summary>Refuses a model, or a way of fitting it, whose features do not combine. It needs no data.</summary>
internal static class ModelRules
{
    public static void Check(Model model)
    {
        Require(model.Stages.Count is > 0 and <= Limits.Stages, $"A model has from 1 to {Limits.Stages} stages.");
        CheckNames(model.Parameters, "parameters");
        ForEachStage(model, CheckStage);
        CheckSelection(model);
        ForEachStage(model, DoseRules.Check);
        SurvivalRules.Check(model);
        foreach (
            IGrouping<string, SharedTerm> uses in model.Stages.SelectMany(stage => stage.Shared).GroupBy(shared => shared.Name)
        )
        {
            Require(
                uses.Count() > 1,
                $"shared: Only one stage names '{uses.Key}'. A shared coefficient needs the same name at two stages or more."
            );
        }

        if (model.Stages.Any(stage => stage.Shared.Count > 0))
        {
            ForEachStage(model, stage =>
                Require(
                    IsLinear(stage) && !stage.Dose.HasValue,
                    "Shared terms need main and contrast formulas at every stage: no start, link, dose or flexible Q."
                )
            );
        }
    }

    public static void Check(Model model, FitOptions options)
    {
        IntervalOptions intervals = options.Intervals;
        RequireUsage(Enum.IsDefined(intervals.Kind), "The kind of interval is unknown.");
        RequireUsage(intervals.Level is > 0 and < 1, "The confidence level must lie between 0 and 1, such as 0.95.");
        RequireUsage(
            intervals.Resamples is >= 20 and <= Limits.Resamples,
            $"There must be from 20 to {Numerals.Count(Limits.Resamples, "resample")}."
        );
        RequireUsage(intervals.Alpha.Or(1) is >= 0 and < double.PositiveInfinity, "Alpha must be 0 or more, such as 0.1.");
        RequireUsage(options.Folds is >= 2 and <= 100, "There must be from 2 to 100 folds.");
        RequireUsage(options.TreeDepth is >= 0 and <= 6, "A summary tree's depth must be from 1 to 6, or 0 for none.");
        CheckSelection(model);
        Require(
            intervals.Kind == IntervalKind.Sandwich || !Selects(model),
            "select does not combine with bootstrap intervals, which are not valid after selection. Leave out --ci."
        );
        RequireUsage(options.TreeDepth == 0 || !model.HasDoses, "A summary tree is for options, and this model has a dose.");
        RequireUsage(!options.CrossFit || model.HasWeightedValues, $"There are no cross-fitted values. {WhyUnweighted(model)}");
        ForEachStage(model, stage =>
            Require(
                stage.Flexible == FlexibleParts.None || options.Learner.HasValue,
                "flexible needs a learner, such as Dtr.Trees.BoostedTrees, in the options."
            )
        );
    }

    public static bool Selects(Model model) => model.Stages.Any(stage => stage.Select != Selector.None);

    private static void CheckSelection(Model model)
    {
        if (!Selects(model))
        {
            return;
        }

        ForEachStage(model, stage =>
        {
            ModelFeature? other = ModelFeature
                .All.Except(ModelFeature.WithSelection)
                .FirstOrDefault(feature => feature.IsWritten(model, stage));
            Require(other is null, $"select, at any stage, does not combine with {other?.Name}. Remove one of the two.");
        });
    }

    /// <summary>Why a model lacks <see cref="Model.HasWeightedValues"/>.</summary>
    public static string WhyUnweighted(Model model) =>
        model.HasDoses
            ? "Weighted and AIPW values do not apply to a dose, which no patient received exactly as a rule gives it."
            : "The accelerated failure time form has no weighted or AIPW values. The restricted mean has: give survival a time and a horizon.";

    private static bool IsLinear(Stage stage) =>
        stage is { Start.Count: 0, Link: Link.Identity, Flexible: FlexibleParts.None or FlexibleParts.Propensity };

    private static void CheckStage(Stage stage)
    {
        CheckNames(stage.Start, "start");
        Require(Enum.IsDefined(stage.Link) && (int)stage.Flexible is >= 0 and < 8, "link or flexible has an unknown value.");
        Require(Enum.IsDefined(stage.Select), "select has an unknown value.");
        Require(!stage.Penalty.HasValue || stage.Select != Selector.None, "penalty needs select = \"lasso\".");
        Require(
            stage.Penalty.Or(0) is >= 0 and < double.PositiveInfinity,
            "penalty must be 0 or more. Leave it out to have it cross-validated."
        );
        bool flexibleOutcome = (stage.Flexible & (FlexibleParts.QFunction | FlexibleParts.Main)) != 0;
        Require(!stage.QFunction.HasValue || stage.Start.Count > 0, "q needs start: its parameters, with their starting values.");
        Require(
            !stage.QFunction.HasValue || (stage.Main, stage.Contrast) == ("~ 1", "~ 1"),
            "q is the whole Q-function, so leave out main and contrast."
        );
        Require(
            !stage.Flexible.HasFlag(FlexibleParts.QFunction | FlexibleParts.Main),
            "A flexible Q-function already includes the main part."
        );
        Require(
            !flexibleOutcome || stage is { Start.Count: 0, Link: Link.Identity },
            "A flexible Q-function or main part does not combine with start or link."
        );
        Require(
            !stage.Flexible.HasFlag(FlexibleParts.Propensity)
                || stage.Propensity.AsEnumerable().OfType<EstimatedPropensity>().Any(),
            "A flexible propensity needs a propensity formula, whose terms are its features."
        );
        Require(
            stage.Shared.DistinctBy(shared => shared.Name).Count() == stage.Shared.Count,
            "shared gives the same name to two terms of one stage."
        );
    }

    private static void CheckNames(ValueList<Parameter> parameters, string key)
    {
        Require(
            parameters.Count <= Limits.Terms,
            $"{key}: There are more than the limit of {Numerals.Count(Limits.Terms, "parameter")}."
        );
        foreach (Parameter parameter in parameters)
        {
            Require(double.IsFinite(parameter.Value), $"{key}: '{parameter.Name}' is not a finite number.");
            Require(parameters.Count(other => other.Name == parameter.Name) == 1, $"{key}: '{parameter.Name}' is given twice.");
        }
    }

    public static void ForEachStage(Model model, Action<Stage> check)
    {
        foreach ((int index, Stage stage) in model.Stages.Index())
        {
            ProblemException.At(BoundStage.Name(index + 1, stage.Treatment), () => check(stage));
        }
    }

    public static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw ProblemException.Model(message);
        }
    }

    private static void RequireUsage(bool holds, string message)
    {
        if (!holds)
        {
            throw ProblemException.Usage(message);
        }
    }
}
