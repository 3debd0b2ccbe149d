namespace Dtr.Core;

/// <summary>Matches a scenario's true contrast coefficients with its model's.</summary>
internal static class Truth
{
    public static (ValueList<TrackedCoefficient> Coefficients, OptimalRegime? Optimal) Read(
        Scenario scenario,
        Cohort pilot,
        ValueList<StatedRule> stated
    )
    {
        if (scenario.Truth.Count > pilot.Model.Stages.Count)
        {
            throw ProblemException.Model("truth is given for more stages than the model has.");
        }

        List<TrackedCoefficient> tracked = [];
        List<ContrastDefinition> contrasts = [];
        foreach (StageData data in pilot.Stages)
        {
            BoundStage stage = data.Stage;
            var model = new WorkingModel(data, pilot.Reader);
            List<CoefficientName> names = [.. model.Names.Skip(model.MainCount)];
            ValueList<string> written = scenario.Truth.ElementAtOrDefault(stage.Number - 1) ?? [];
            double[] values = ProblemException.At($"{stage.Title}, truth", () =>
                Values(stage, written, [.. model.Descriptions.Skip(model.MainCount)], pilot)
            );
            if (!stage.Source.Flexible.HasFlag(FlexibleParts.QFunction))
            {
                tracked.AddRange(names.Zip(values, (name, value) => Track(stage, name, value)));
            }

            if (written.Count > 0 || stated.Any(rule => rule.Stage.Number == stage.Number))
            {
                double[] coefficients = written.Count > 0 ? [.. model.Start[..model.MainCount], .. values] : model.Start;
                contrasts.Add(RegimeBuilder.Parametric(data, model, coefficients, null));
            }
        }

        return (
            [.. tracked],
            contrasts.Count == pilot.Stages.Count
                ? new OptimalRegime(RegimeBuilder.From(pilot, new FitOptions(), contrasts), stated)
                : null
        );
    }

    /// <summary>Warns of a truth for terms whose meaning changes from one replicate to the next.</summary>
    public static IEnumerable<Note> OnLearntTerms(Scenario scenario, Cohort pilot) =>
        from stage in pilot.Model.Stages
        where scenario.Truth.ElementAtOrDefault(stage.Number - 1) is { Count: > 0 }
        from variable in stage
            .Contrast.Variables.Concat(stage.Curvature.Variables)
            .Where(variable => variable.DependsOnSample)
            .Take(1)
        select Note.Warning(
            $"{stage.Title}: Each replicate learns its own {variable.Label}, so its coefficients have no one truth, and their bias, "
                + "their coverage and the optimal regime may mislead. Write the term with fixed numbers, such as I((x - 50) / 10)."
        );

    private static TrackedCoefficient Track(BoundStage stage, CoefficientName name, double truth) =>
        stage.Dose is null
            ? new(stage.Number, name.Term, name.Arm == 0 ? null : stage.ArmLabels[name.Arm], truth, IsCurvature: false)
            : new(stage.Number, name.Term, null, truth, IsCurvature: name.Arm == Dosing.Quadratic);

    private static double[] Values(BoundStage stage, ValueList<string> written, List<string> coefficients, Cohort pilot)
    {
        if (written.Count == 0)
        {
            return Vectors.Filled(coefficients.Count, double.NaN);
        }

        if (written.Count != coefficients.Count)
        {
            string parts = stage.Dose is null ? "the contrast has" : "the contrast and the curvature have";
            throw ProblemException.Model(
                $"It has {Numerals.Count(written.Count, "value")}, but {parts} {Numerals.Count(coefficients.Count, "coefficient")}: {Listing.Of(coefficients)}. "
                    + "Give them as one list, in that order."
            );
        }

        var scope = new NamedScope(
            pilot.Model.Source.Parameters.ToDictionary(
                parameter => parameter.Name,
                parameter => (Expression)new Constant(parameter.Name)
            )
        );
        return
        [
            .. written.Select(text =>
                pilot.Reader.Compile(ExpressionBinder.Numeric(text, scope).Tree)(0).Number is var value && double.IsFinite(value)
                    ? value
                    : throw ProblemException.Model($"{text} is not a finite number.")
            ),
        ];
    }
}
