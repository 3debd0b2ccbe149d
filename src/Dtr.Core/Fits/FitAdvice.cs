namespace Dtr.Core;

/// <summary>Notices reasons to doubt a fit that has succeeded.</summary>
internal static class FitAdvice
{
    /// <summary>A chance this near 0 lets one patient stand for a hundred.</summary>
    private const double SmallChance = 0.01;

    public static IEnumerable<Note> OnSolution(Solution solution)
    {
        foreach ((StageSolution stage, PropensityFit? propensity) in solution.Stages.Zip(solution.Nuisance.Propensities))
        {
            StageData data = stage.Data;
            int extreme = propensity is null ? 0 : data.Rows.Count(row => IsExtreme(data, propensity.Chances, row));
            if (extreme > 0)
            {
                yield return Note.Warning(
                    $"{data.Stage.Title}: Positivity is in doubt for {Numerals.Count(extreme, "patient")}, with a chance of 1% or less of some feasible option. "
                        + "For patients like them, the rule rests on the model more than on the data."
                );
            }

            if (stage.Surface.Model.Count >= data.Active.Total() || Array.Exists(data.Received, arm => arm.Total() == 1))
            {
                yield return Note.Warning(
                    $"{data.Stage.Title}: There are so few patients, in all or in one arm, that some are fitted exactly. The standard errors are too small."
                );
            }
        }

        if (solution.Nuisance.Weights.Count(weight => weight > 1 / SmallChance) is > 0 and int heavy)
        {
            yield return Note.Warning(
                $"Positivity is in doubt for {Numerals.Count(heavy, "patient")}, with a chance below 1% of staying in the study."
            );
        }

        if (
            solution.Induction is { Options.CrossFit: false, Policy: null }
            && solution.Stages.Any(stage => stage.QFunctions.Count > 0)
        )
        {
            yield return Note.Warning(
                "A flexible rule is judged here on the patients it was fitted to, which flatters it. Ask for cross-fitted values (--cross-fit)."
            );
        }
    }

    public static IEnumerable<Note> OnIntervals(ValueList<StageFit> stages, FitOptions options)
    {
        List<StageFit> doubtful = [.. stages.Where(stage => stage.NonRegularShare.Or(0) > NonRegularity.Doubtful)];
        if (doubtful.Count > 0 && options.Intervals.Kind != IntervalKind.MOutOfN)
        {
            // The share can only grow toward the first stage, so the doubtful stages come first.
            string which = doubtful is [var only]
                ? BoundStage.Name(only.Number, only.Treatment)
                : $"Stages {doubtful[0].Number} to {doubtful[^1].Number}";
            yield return Note.Warning(
                $"{which}: For {(doubtful.Count == 1 ? "" : "up to ")}{Numerals.Percent(doubtful[0].NonRegularShare.Value)} of patients a later contrast "
                    + $"cannot be told from zero, so the {(options.Intervals.Kind == IntervalKind.Sandwich ? "Wald" : "bootstrap")} intervals are doubtful. "
                    + "The m-out-of-n bootstrap allows for that."
            );
        }

        foreach (StageFit stage in stages)
        {
            if (stage.Resampling is { HasValue: true, Value: { Failures.Count: > 0 } resampling })
            {
                yield return Note.Warning(
                    $"{BoundStage.Name(stage.Number, stage.Treatment)}: {resampling.Failures.Sum(failure => failure.Count)} of "
                        + $"{Numerals.Count(resampling.Resamples, "resample")} gave no estimate, and are left out."
                );
            }
        }
    }

    private static bool IsExtreme(StageData stage, double[][] chances, int row)
    {
        for (int arm = 0; arm < chances.Length; arm++)
        {
            if (stage.Feasible[arm][row] != 0 && chances[arm][row] <= SmallChance)
            {
                return true;
            }
        }

        return false;
    }
}
