using Dtr.Core;

namespace Dtr.IO;

/// <summary>What the analyst should know about the columns that a starter model uses or passes over.</summary>
internal static class ColumnNotes
{
    public static IEnumerable<Note> Of(Model model, IReadOnlyList<StageGuess> stages, RoleGuess roles, Table table)
    {
        List<Note> read = [];
        var catalog = new Catalog(table, [], read);
        read.AddRange(
            Results
                .Catch(() => DataAdvice.OnColumns(new ModelBinder(model, catalog, []).Bind(null), catalog))
                .Match(found => found, _ => [])
        );
        HashSet<string> used = [.. catalog.Used.Columns.Select(column => column.Name)];

        // A code such as -999 can be the very reason that a column seemed unrelated.
        read.AddRange(
            roles
                .CovariatesAt(stages.Count - 1)
                .Where(column => !used.Contains(column.Name))
                .SelectMany(column => Suspects.In(column.Column, column.Column.KindInFormula(), table.DescribeRow))
        );
        IEnumerable<Note> uses =
            from stage in stages
            from covariate in stage.Covariates
            where stage.Main.Concat(stage.Contrast).Contains(covariate.Text)
            from note in OnUse(covariate, stage.Decision)
            select (covariate.Profile.Name, Note: note) into each
            group each.Note by (each.Name, each.Note.Level) into alike
            select alike.First();
        return [.. read.Where(note => note.Level == NoteLevel.Warning), .. uses];
    }

    private static IEnumerable<Note> OnUse(Covariate covariate, Decision decision)
    {
        string name = covariate.Profile.Name;
        int lacking = decision.Patients.Count(row => double.IsNaN(covariate.Columns[0](row)));
        if (lacking > StageGuess.MostMissing * decision.Patients.Length)
        {
            yield return Note.Warning(
                $"{name} is used, since the rule could be wrong without it, but {Numerals.Count(lacking, "patient")} who faced {decision.Treatment.Name} lack it and are dropped. "
                    + "If lacking it is related to the outcome, impute it.",
                Doubt.Rule
            );
        }

        if (covariate.Merger is { } merger)
        {
            yield return Note.Info(
                $"{name} has levels of fewer than five patients, so the formulas merge {merger}. Change that if another level is nearer."
            );
        }

        if (covariate.Profile.Column.Times is not null)
        {
            yield return Note.Info(
                $"{name} is used, since it predicts the treatment or the outcome. Take it out if it was not known before {decision.Treatment.Name}."
            );
        }
    }
}
