namespace Dtr.Core;

/// <summary>Says what the imputation model must have held. The completed data sets cannot show whether it did.</summary>
internal static class ImputationChecks
{
    /// <summary>A rule is an interaction, and an imputation model without it imputes as if one option suited everyone alike.</summary>
    public static IEnumerable<Note> OnInteractions(ImputedCohorts imputed)
    {
        Cohort stack = imputed.Stack;
        List<BoundStage> tailored = [.. stack.Stages.Select(data => data.Stage).Where(stage => stage.RuleExpressions.Any())];
        List<string> columns =
        [
            .. tailored
                .SelectMany(stage =>
                    stage.RuleExpressions.SelectMany(input => input.Tree.ColumnNames()).Append(stage.Treatment.Name)
                )
                .Union(stack.Model.OutcomeColumns)
                .Where(name => IsImputed(stack.Table.Find(name)!, imputed.Cohorts[0].Size)),
        ];
        if (tailored.Count > 0 && columns.Count > 0)
        {
            yield return Note.Info(
                $"The rules rest on imputed values of {Listing.Quoted(columns)}. The imputation model must let the treatments interact with "
                    + "the contrasts' terms, as imputing each arm apart does. The defaults of mice and Stata do not, which biases the rules."
            );
        }
    }

    private static bool IsImputed(Column stacked, int patients) =>
        Enumerable.Range(patients, stacked.Length - patients).Any(row => stacked[row] != stacked[row - patients]);
}
