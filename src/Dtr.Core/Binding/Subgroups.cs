namespace Dtr.Core;

/// <summary>The patients of a stage who share an option, a level, or both.</summary>
/// <param name="Trait">What they share, to follow their number: "received 'high'".</param>
/// <param name="Patients">How many they are.</param>
/// <param name="Coefficients">How many coefficients are estimated from them alone.</param>
/// <param name="Holds">Whether a row is one of them.</param>
internal sealed record Subgroup(string Trait, int Patients, int Coefficients, Predicate<int> Holds)
{
    public override string ToString() =>
        $"{(Patients == 0 ? "no patient" : $"only {Numerals.Count(Patients, "patient")}")} {Trait}";
}

/// <summary>Counts the patients behind each option and level of a stage.</summary>
internal static class Subgroups
{
    /// <summary>An estimate from fewer patients than this is far from normal.</summary>
    public const int Few = 10;

    public const string OnTooFew = "Merge that option or level with another, or use fewer terms.";

    /// <summary>The options, then the levels of main and contrast, then the contrast's levels within each option.</summary>
    /// <param name="cohort">The patients.</param>
    /// <param name="stage">The stage.</param>
    /// <param name="weights">A patient whose weight is 0 is not counted.</param>
    public static List<Subgroup> Of(Cohort cohort, StageData stage, double[] weights)
    {
        BoundStage bound = stage.Stage;
        int[] arms = stage.Treatment.ArmsOf(stage.Treatment.Received);
        int[] rows = [.. stage.Rows.Where(row => weights[row] > 0)];
        int width = bound.Source.Shared.Count == 0 ? stage.Contrast.Width : 1;
        List<Subgroup> groups =
        [
            .. bound.ArmLabels.Select(
                (label, arm) =>
                    new Subgroup($"received '{label}'", rows.Count(row => arms[row] == arm), width, row => arms[row] == arm)
            ),
        ];
        IEnumerable<FormulaVariable> variables =
        [
            .. bound.Contrast.Variables,
            .. bound.Curvature.Variables,
            .. bound.Main.Variables,
        ];
        foreach (FormulaVariable variable in variables.DistinctBy(each => each.Source))
        {
            Func<int, Cell> value = cohort.Reader.Compile(variable.Source.Tree);
            bool isInContrast = bound.Contrast.Expressions.Contains(variable.Source);
            int mostLevels = variable.Shape == VariableShape.Factor ? Limits.Levels : 2;
            List<Cell> levels = [.. stage.Rows.Select(value).Distinct().Take(mostLevels + 1)];
            if (levels.Count > mostLevels)
            {
                continue;
            }

            Dictionary<Cell, int[]> counts = levels.ToDictionary(level => level, _ => new int[stage.Arms]);
            Array.ForEach(rows, row => counts[value(row)][arms[row]]++);
            foreach ((Cell level, int[] byArm) in counts)
            {
                string trait = $"{variable.Source.Text} = {Deparser.Value(level, variable.Source.Tree.Kind)}";
                groups.Add(new Subgroup($"had {trait}", byArm.Sum(), 1, row => value(row) == level));
                groups.AddRange(
                    from arm in Enumerable.Range(0, isInContrast ? bound.Arms.Count : 0)
                    select new Subgroup($"with {trait} received '{bound.ArmLabels[arm]}'", byArm[arm], 1, row =>
                        arms[row] == arm && value(row) == level
                    )
                );
            }
        }

        return cohort.FollowUp is null
            ? groups
            : groups.ConvertAll(group => group with { Trait = $"{group.Trait} and went uncensored" });
    }

    /// <summary>A group with fewer patients than coefficients, which is why a design is singular; null if there is none.</summary>
    public static string? TooFew(Cohort cohort, double[] weights) =>
        (
            from stage in cohort.Stages.Reverse()
            from subgroup in Of(cohort, stage, weights)
            where subgroup.Patients < subgroup.Coefficients
            select $"{stage.Stage.Title}: Here {subgroup}, too few for the {Numerals.Count(subgroup.Coefficients, "coefficient")} that "
                + $"{(subgroup.Coefficients == 1 ? "rests" : "rest")} on them. {OnTooFew}"
        ).FirstOrDefault();

    /// <summary>A sentence naming the smallest group, if a fold or a resample is likely to have too few of it; otherwise empty.</summary>
    public static string Blame(Cohort cohort, string part) =>
        (
            from stage in cohort.Stages
            from subgroup in Of(cohort, stage, cohort.Uncensored)
            where subgroup.Patients > 0 && subgroup.Patients < Few + subgroup.Coefficients
            orderby subgroup.Patients - subgroup.Coefficients
            select $"At stage {stage.Stage.Number} {subgroup}, so a {part} often has too few of them. "
        ).FirstOrDefault("");
}
