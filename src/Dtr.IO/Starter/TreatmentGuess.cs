using Dtr.Core;

namespace Dtr.IO;

/// <summary>The treatments' columns: as the analyst names them, or by their names, or failing that by their place.</summary>
internal static class TreatmentGuess
{
    public static bool IsNamed(ColumnProfile column) =>
        column.CouldBeTreatment
        && column.Name.Any(char.IsLetter)
        && NameClues.TreatmentLikeliness(NameClues.Family(column.Name)) > 0;

    public static List<ColumnProfile> Given(Table table, ValueList<string> names, ColumnProfile? outcome)
    {
        List<ColumnProfile> treatments = [.. names.Select(name => RoleGuess.Find(table, name, "--treatment"))];
        if (
            treatments
                .Select(column => column.Name)
                .Append(outcome?.Name)
                .CountBy(name => name ?? "")
                .FirstOrDefault(name => name.Value > 1) is
            { Value: > 1 } twice
        )
        {
            throw ProblemException.Usage(
                $"'{twice.Key}' is named twice. Each stage has a treatment column of its own, which is not the outcome."
            );
        }

        int Options(Column column) =>
            Enumerable.Range(0, column.Length).Select(row => column[row]).Where(cell => !cell.IsMissing).Distinct().Count();
        return treatments.Find(column => !column.IsDose && Options(column.Column) is < 2 or > Limits.Options) is { } odd
            ? throw ProblemException.Data(
                $"--treatment: '{odd.Name}' has {Numerals.Count(Options(odd.Column), "different value")}, and a treatment has from 2 to {Limits.Options}, unless it is a dose in numbers."
            )
            : treatments;
    }

    /// <summary>The treatments that their names give away, with options or doses; empty if there are none.</summary>
    public static List<ColumnProfile> ByName(
        Table table,
        List<ColumnProfile> usable,
        List<ColumnProfile> awkward,
        bool hasOutcome,
        List<Note> notes
    )
    {
        HashSet<string> timed = [.. SurvivalColumns.In(table, null).Where(pair => pair.IsSure).SelectMany(pair => pair.Names)];
        List<ColumnProfile> free =
        [
            .. usable.Concat(awkward).Where(column => !timed.Contains(column.Name)).OrderBy(column => column.Position),
        ];
        return DoseGuess.Among(WithOptions([.. usable.Intersect(free)], notes), free, hasOutcome || timed.Count > 0, notes);
    }

    public static ColumnProfile ByPlace(List<ColumnProfile> columns, ColumnProfile outcome, List<Note> notes)
    {
        List<ColumnProfile> possible =
        [
            .. columns
                .Where(column => column != outcome && column.CouldBeTreatment)
                .OrderBy(column => !NameClues.IsBaseline(column.Name)),
        ];
        ColumnProfile treatment = possible.FindLast(column => column.Position < outcome.Position)
            ?? possible.LastOrDefault()
            ?? throw ProblemException.Data(
                "No column could be a treatment: none has from two to six different values, or is named like a dose. Name it with --treatment."
            );
        List<string> others =
        [
            .. possible.Where(column => column != treatment && column.MayBeDecision).Select(column => column.Name),
        ];
        notes.Add(
            Note.Warning(
                $"The treatment is a guess: '{treatment.Name}', since no name says which it is. "
                    + (others.Count > 0 ? $"{Listing.Quoted(others)} could be one too, at another stage. " : "")
                    + "Name each with --treatment, in time order."
            )
        );
        return treatment;
    }

    public static Note Warning(IReadOnlyList<ColumnProfile> taken, IReadOnlyList<ColumnProfile> passedOver) =>
        Note.Warning(
            $"The treatment is a guess: {Listing.Quoted(taken.Select(column => column.Name))}"
                + (passedOver.Count > 0 ? $", and not {Listing.Quoted(passedOver.Select(column => column.Name))}" : "")
                + ". Name each with --treatment, in time order."
        );

    /// <summary>The largest family of columns with few values whose names differ only in a number, such as A1 and A2.</summary>
    private static List<ColumnProfile> WithOptions(List<ColumnProfile> columns, List<Note> notes)
    {
        List<ColumnProfile> named = columns.FindAll(IsNamed);
        List<ColumnProfile> family =
        [
            .. named
                .GroupBy(column => NameClues.Family(column.Name))
                .MaxBy(group => (group.Count(), NameClues.TreatmentLikeliness(group.Key)))
                ?? Enumerable.Empty<ColumnProfile>(),
        ];

        // Stages may be named rather than numbered, as induction_arm and maintenance_arm are.
        if (family is [var only] && ColumnNames.Words(only.Name) is [_, .., var last] && NameClues.IsTreatmentWord(last))
        {
            family = named.FindAll(column => ColumnNames.Words(column.Name) is [_, .., var own] && own == last);
        }

        family = [.. family.OrderBy(column => NameClues.StageNumber(column.Name)).Take(Limits.Stages)];
        if (named.Count > family.Count)
        {
            notes.Add(Warning(family, [.. named.Except(family)]));
        }

        return family;
    }
}
