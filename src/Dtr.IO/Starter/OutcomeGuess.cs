using Dtr.Core;

namespace Dtr.IO;

/// <summary>Guesses which column is the outcome, and names the others that it could be.</summary>
internal static class OutcomeGuess
{
    private const string Remedy = "If it is another, name that with --outcome.";

    public static ColumnProfile Of(List<ColumnProfile> columns, List<ColumnProfile> treatments, List<Note> notes)
    {
        bool IsAfter(ColumnProfile column) => treatments.Count > 0 && column.Position > treatments.Max(each => each.Position);
        List<ColumnProfile> possible = columns.FindAll(column => column.CouldBeOutcome && !TreatmentGuess.IsNamed(column));
        List<ColumnProfile> plausible = possible.FindAll(column => column.Disguise is null);
        List<ColumnProfile> after = plausible.FindAll(IsAfter);
        List<ColumnProfile> named = (after.Exists(IsNamed) ? after : plausible).FindAll(IsNamed);
        ColumnProfile outcome = named.FindLast(column => NameClues.IsOnlyOutcome(column.Name))
            ?? named.LastOrDefault()
            ?? after.FindLast(column => column.IsMeasurement)
            ?? after.LastOrDefault()
            ?? plausible.FindLast(column => column.IsMeasurement)
            ?? plausible.LastOrDefault()
            ?? possible.LastOrDefault()
            ?? throw ProblemException.Data(
                "No column could be the outcome: none has numbers that vary. Check the header and the decimal mark, or name it with --outcome."
            );

        // Labels make an outcome only once the analyst has said which of them are good.
        List<ColumnProfile> labelled = columns.FindAll(column =>
            !column.CouldBeOutcome
            && column.Disguise is null
            && !TreatmentGuess.IsNamed(column)
            && (IsNamed(column) || IsAfter(column))
        );
        List<ColumnProfile> rivals =
        [
            .. (named.Count + after.Count > 0 ? named.Union(after) : plausible)
                .Union(possible.Where(column => NameClues.IsRecordOfOutcome(column.Name)))
                .Union(labelled)
                .Except([outcome]),
        ];
        bool isPlain =
            NameClues.IsOnlyOutcome(outcome.Name)
            && (IsAfter(outcome) || after.Count == 0)
            && !rivals.Exists(column => IsNamed(column) && column.Disguise is null);
        string guess = $"The outcome is a guess: '{outcome.Name}'";
        string others = rivals.Count > 0 ? $", rather than {Listing.Of(rivals.Select(column => column.Name))}" : "";
        string remedy = labelled.Count == 0 ? Remedy : $"{Remedy} {AsEvent(labelled.Find(IsNamed) ?? labelled[^1])}";
        if (outcome.Disguise is { } disguise)
        {
            notes.Add(Note.Warning($"{guess}{others}, though it looks like {disguise}. {remedy}"));
        }
        else if (rivals.Count > 0 || named.Count + after.Count == 0)
        {
            string message = $"{guess}{others}. {remedy}";
            notes.Add(isPlain ? Note.Info(message) : Note.Warning(message));
        }
        else if (named.Count == 0)
        {
            notes.Add(Note.Info($"{guess}, the only measure after the last treatment. {Remedy}"));
        }

        return outcome;
    }

    private static bool IsNamed(ColumnProfile column) => NameClues.IsOutcome(column.Name);

    private static string AsEvent(ColumnProfile labels) =>
        $"'{labels.Name}' holds labels, so for it say in the model which are good, as in outcome = "
        + $"{Deparser.Text($"{labels.Code} == {Deparser.Value(labels.Values[0], ColumnKind.Text)}")}.";
}
