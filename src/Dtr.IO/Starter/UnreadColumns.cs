using Dtr.Core;

namespace Dtr.IO;

/// <summary>Finds the doses and the survival times that are written as text, which a starter would otherwise pass over.</summary>
internal static class UnreadColumns
{
    /// <summary>Stops if no other column is named like a treatment, and otherwise warns.</summary>
    public static void CheckDoses(List<ColumnProfile> columns, bool hasTreatment, List<Note> notes) =>
        Tell(
            columns.Where(column => NameClues.IsDose(column.Name) || NameClues.HasDoseUnit(column.Name)).Select(DoseWithUnit),
            hasTreatment ? null : "If the treatment is another column, name that with --treatment.",
            notes
        );

    /// <summary>Stops if no other column is named as the outcome, and otherwise warns.</summary>
    public static void CheckTimes(Table table, bool hasOutcome, List<Note> notes) =>
        Tell(
            table.Columns.Select(CensoredOutcomeCheck.PlusMarks),
            hasOutcome ? null : "If the outcome is another column, name that with --outcome.",
            notes
        );

    /// <summary>What to do about many different doses such as "4.05 mg"; null for any other column.</summary>
    private static string? DoseWithUnit(ColumnProfile column)
    {
        if (column.CouldBeTreatment || column.IsDose || column.Column is not { Kind: ColumnKind.Text, Times: null })
        {
            return null;
        }

        List<string> cells = [.. column.Column.Texts.OfType<string>()];
        List<string> amounts = cells.FindAll(text => text is [>= '0' and <= '9' or '.', ..] && text.Any(char.IsLetter));
        return 2 * amounts.Count > cells.Count
            ? $"Column '{column.Name}' looks like a dose, but has text such as '{amounts[0]}'. Save it as plain numbers, all in one unit."
            : column.Column.Fault?.Message;
    }

    private static void Tell(IEnumerable<string?> findings, string? wayOut, List<Note> notes)
    {
        foreach (string finding in findings.OfType<string>())
        {
            notes.Add(wayOut is null ? Note.Warning(finding) : throw ProblemException.Data($"{finding} {wayOut}"));
        }
    }
}
