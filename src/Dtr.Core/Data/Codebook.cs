namespace Dtr.Core;

/// <summary>What the codes in some columns mean. A result keeps one, to show the labels beside the codes that it computed with.</summary>
/// <param name="Codes">Column by column, in the order of the codes.</param>
internal sealed record Codebook(ValueList<CodeLabel> Codes)
{
    public static Codebook Empty { get; } = new([]);

    /// <summary>The labels of the levels that terms such as <c>factor(grade)2</c> stand for.</summary>
    public ValueList<TermLabel> Terms { get; init; } = [];

    /// <summary>The labels of the codes that occur in some columns.</summary>
    public static Codebook Of(IEnumerable<Column> columns) => new([.. columns.SelectMany(LabelsInUse)]);

    public Codebook Only(IEnumerable<string> columns) => new([.. Codes.Where(entry => columns.Contains(entry.Column))]);

    public bool Has(string column) => Codes.Any(entry => entry.Column == column);

    public string? LabelOf(string column, string code) =>
        Codes.FirstOrDefault(entry => entry.Column == column && entry.Code == code)?.Label;

    /// <summary>"2 (placebo)", or just the code if it has no label.</summary>
    public string Show(string column, string code) => Beside(code, LabelOf(column, code));

    public string ShowTerm(string term) => Beside(term, Terms.FirstOrDefault(entry => entry.Term == term)?.Label);

    /// <summary>
    /// Compares a regime's labels with those of other data. Stata's encode numbers only the labels that a file happens to have,
    /// so one code easily means two things. A label that has moved to another code is an error, and a new wording a warning.
    /// </summary>
    public List<Note> Compare(Table table)
    {
        List<Note> warnings = [];
        foreach (IGrouping<string, CodeLabel> fitted in Codes.GroupBy(entry => entry.Column))
        {
            List<CodeLabel> changed =
            [
                .. (table.Find(fitted.Key) is { } column ? LabelsInUse(column) : []).Where(entry =>
                    !IsSame(entry.Label, LabelOf(fitted.Key, entry.Code))
                ),
            ];
            foreach (CodeLabel entry in changed)
            {
                if (fitted.FirstOrDefault(known => IsSame(known.Label, entry.Label)) is { } moved)
                {
                    throw ProblemException.Data(
                        $"In column '{entry.Column}', '{entry.Label}' has the code {entry.Code}, but it had {moved.Code} when the regime "
                            + "was fitted. The rules read the codes, so recode the column as it was then."
                    );
                }
            }

            if (changed.Find(entry => LabelOf(fitted.Key, entry.Code) is not null) is { } reworded)
            {
                warnings.Add(
                    Note.Warning(
                        $"In column '{reworded.Column}', {reworded.Code} is labelled '{reworded.Label}', but it was "
                            + $"'{LabelOf(fitted.Key, reworded.Code)}' when the regime was fitted. If they differ in meaning, recode the column."
                    )
                );
            }
        }

        return warnings;
    }

    private static bool IsSame(string label, string? other) => label.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static string Beside(string code, string? label) => label is null || label == code ? code : $"{code} ({label})";

    private static IEnumerable<CodeLabel> LabelsInUse(Column column)
    {
        if (column.ValueLabels.Count == 0)
        {
            return [];
        }

        // A treatment's codes may have been turned from text to numbers since they were labelled.
        Dictionary<Cell, string> unseen = [];
        foreach (ValueLabel entry in column.ValueLabels)
        {
            unseen.TryAdd(entry.Code.As(column.Kind, ColumnKind.Number) ?? entry.Code, entry.Label);
        }

        List<ValueLabel> seen = [];
        for (int row = 0; row < column.Length && unseen.Count > 0; row++)
        {
            if (unseen.Remove(column[row], out string? label))
            {
                seen.Add(new ValueLabel(column[row], label));
            }
        }

        seen.Sort((a, b) => LabelOrder.Compare(a.Code, b.Code));
        return seen.Select(entry => new CodeLabel(column.Name, entry.Code.Label(column.Kind), entry.Label));
    }
}

/// <summary>The label of one of a column's codes, which is spelt as an option or a level is.</summary>
internal sealed record CodeLabel(string Column, string Code, string Label);

/// <summary>The labels of the levels in a term.</summary>
internal sealed record TermLabel(string Term, string Label);
