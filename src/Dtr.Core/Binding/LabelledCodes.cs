namespace Dtr.Core;

/// <summary>How a model uses the columns whose codes have labels.</summary>
internal static class LabelledCodes
{
    /// <summary>Prefixes of the labels that mark non-response.</summary>
    private static readonly string[] NonAnswers =
    [
        "missing",
        "unknown",
        "refused",
        "declined",
        "don't know",
        "dont know",
        "do not know",
        "not known",
        "no answer",
        "not answered",
        "not applicable",
        "not available",
        "not assessed",
        "not done",
        "not recorded",
        "not stated",
        "n/a",
    ];

    public static Cohort Attach(Cohort cohort, ICollection<Note> notes)
    {
        if (!cohort.Table.Columns.Any(column => column.ValueLabels.Count > 0))
        {
            return cohort;
        }

        Codebook codebook = Codebook.Of(cohort.Table.Columns);
        Advise(cohort.Model, cohort.Table, codebook, notes);
        ValueList<TermLabel> terms = [.. cohort.Model.Formulas.SelectMany(formula => TermLabels(formula, codebook)).Distinct()];
        return cohort with { Codebook = codebook with { Terms = terms } };
    }

    /// <summary>Notes each labelled column that is used as a number but may be categorical.</summary>
    private static void Advise(BoundModel model, Table table, Codebook codebook, ICollection<Note> notes)
    {
        foreach (IGrouping<string, CodeLabel> labels in codebook.Codes.GroupBy(entry => entry.Column))
        {
            bool IsColumn(Expression tree) => tree is ColumnValue { Kind: ColumnKind.Number } value && value.Name == labels.Key;

            List<FormulaVariable> uses =
            [
                .. model
                    .Formulas.SelectMany(formula => formula.Variables)
                    .Where(variable => variable.Shape != VariableShape.Factor && IsColumn(variable.Source.Tree)),
            ];
            if ((uses.Count > 0 || IsColumn(model.Outcome.Tree)) && labels.FirstOrDefault(IsNonAnswer) is { } blank)
            {
                notes.Add(
                    Note.Warning(
                        $"In '{blank.Column}', {blank.Code} is labelled '{blank.Label}', yet it is used as the number {blank.Code}. "
                            + $"If it means missing, add --also-na {blank.Column}={blank.Code}."
                    )
                );
            }

            if (uses.Find(variable => variable.Shape == VariableShape.Number) is { } plain && AreCategories(table, labels))
            {
                notes.Add(
                    Note.Info(
                        $"'{labels.Key}' holds labelled codes, {Listing.Of(labels.Select(entry => codebook.Show(entry.Column, entry.Code)))}, "
                            + $"and is used as a number, with one slope across them. If they are categories, write factor({plain.Source.Text})."
                    )
                );
            }
        }
    }

    private static bool IsNonAnswer(CodeLabel entry) =>
        NonAnswers.Any(words => entry.Label.Replace('\u2019', '\'').StartsWith(words, StringComparison.OrdinalIgnoreCase));

    /// <summary>Two codes give the same fit as a number or a factor, and a scale with few labelled points is numeric.</summary>
    private static bool AreCategories(Table table, IGrouping<string, CodeLabel> labels)
    {
        int labelled = labels.Count(entry => !IsNonAnswer(entry));
        int values = table.Find(labels.Key)!.Numbers.Where(double.IsFinite).Distinct().Take(2 * labels.Count()).Count();
        return values > 2 && 2 * labelled > values;
    }

    private static IEnumerable<TermLabel> TermLabels(Formula formula, Codebook codebook)
    {
        string? LabelOf(TermPart part) =>
            formula.Coding.Variables[part.Variable] is FactorVariable factor
            && formula.Variables[part.Variable].Source.Tree is ColumnValue column
                ? codebook.LabelOf(column.Name, factor.Levels[part.Column].Label(column.Kind))
                : null;

        foreach (Term term in formula.Coding.Terms)
        {
            if (term.Parts.Select(LabelOf).OfType<string>().ToList() is { Count: > 0 } labels)
            {
                yield return new TermLabel(term.Name, string.Join(", ", labels));
            }
        }
    }
}
