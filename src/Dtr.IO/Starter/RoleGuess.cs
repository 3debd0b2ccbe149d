using Dtr.Core;

namespace Dtr.IO;

/// <summary>Guesses the treatments and the outcome from the columns' names, values and order.</summary>
internal sealed record RoleGuess(
    ColumnProfile Outcome,
    IReadOnlyList<ColumnProfile> Treatments,
    IReadOnlyList<ColumnProfile> Others
)
{
    private static readonly string[] TreatmentWords =
    [
        "TREATMENT",
        "TRT",
        "TX",
        "RX",
        "ARM",
        "ARMS",
        "TREAT",
        "TREATED",
        "THERAPY",
        "INTERVENTION",
        "DRUG",
        "ACTION",
        "ASSIGNED",
        "DOSE",
        "PHASE",
        "LINE",
        "REGIMEN",
        "THERAPIE",
        "BEHANDLUNG",
        "TRAITEMENT",
        "TRATAMIENTO",
    ];

    private static readonly string[] Ordinals = ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH"];

    private static readonly string[] OutcomeWords = ["Y", "OUTCOME", "FINAL", "REWARD", "ENDPOINT"];

    public static RoleGuess Of(Table table)
    {
        List<ColumnProfile> columns = Usable(table);
        List<ColumnProfile> treatments = NamedTreatments(columns);
        List<ColumnProfile> numbers = [.. columns.Where(column => column.CouldBeOutcome && !IsNamedTreatment(column))];
        ColumnProfile outcome = numbers.FindLast(column => Words(column.Name).Intersect(OutcomeWords).Any())
            ?? numbers.FindLast(column =>
                column.IsMeasurement || (treatments.Count > 0 && column.Position > treatments[^1].Position)
            )
            ?? numbers.LastOrDefault()
            ?? throw ProblemException.Data(
                "No column could be the outcome: none has numbers that vary. Check the header and the decimal mark."
            );
        if (treatments.Count == 0)
        {
            List<ColumnProfile> possible = columns.FindAll(column => column != outcome && column.CouldBeTreatment);
            treatments.Add(
                possible.FindLast(column => column.Position < outcome.Position)
                    ?? possible.FirstOrDefault()
                    ?? throw ProblemException.Data("No column could be a treatment: none has from two to six different values.")
            );
        }

        return new RoleGuess(outcome, treatments, [.. columns.Except([outcome, .. treatments])]);
    }

    /// <summary>Whether the treatments stand side by side, so that the order does not show what came between them.</summary>
    public bool TreatmentsAdjoin =>
        Treatments.Count > 1 && Treatments[^1].Position - Treatments[0].Position == Treatments.Count - 1;

    /// <summary>The columns to the left of a stage's treatment, less those whose number suggests a later time where the order cannot.</summary>
    public List<ColumnProfile> KnownAt(int stage) =>
        [
            .. Others
                .Where(column => column.Position < Treatments[stage].Position)
                .Where(column => !TreatmentsAdjoin || stage == Treatments.Count - 1 || StageNumber(column.Name) <= stage + 1),
        ];

    /// <summary>Leaves out repeated names, and each stage's copy of a column that is constant within a patient in long data.</summary>
    private static List<ColumnProfile> Usable(Table table)
    {
        ILookup<string, Column> byName = table.Columns.ToLookup(column => column.Name);
        bool IsCopy(Column column) =>
            column.Name.LastIndexOf('_') is > 0 and int cut
            && byName[column.Name[..cut]]
                .Any(whole =>
                    whole.Fault is null
                    && Enumerable.Range(0, column.Length).All(row => column[row].IsMissing || column[row].Equals(whole[row]))
                );

        return
        [
            .. table
                .Columns.Select((column, position) => new ColumnProfile(column, position))
                .Where(profile =>
                    profile.Name.Length > 0 && profile.IsUsable && byName[profile.Name].Count() == 1 && !IsCopy(profile.Column)
                ),
        ];
    }

    /// <summary>The largest family of columns with few values whose names differ only in a number, such as A1 and A2.</summary>
    private static List<ColumnProfile> NamedTreatments(List<ColumnProfile> columns)
    {
        List<ColumnProfile> named = columns.FindAll(IsNamedTreatment);
        List<ColumnProfile> family =
        [
            .. named.GroupBy(column => Family(column.Name)).MaxBy(group => (group.Count(), Likeliness(group.Key)))
                ?? Enumerable.Empty<ColumnProfile>(),
        ];

        // Stages may be named rather than numbered, as induction_arm and maintenance_arm are.
        if (family is [var only] && Words(only.Name) is [_, .., var last] && TreatmentWords.Contains(last))
        {
            family = named.FindAll(column => Words(column.Name) is [_, .., var own] && own == last);
        }

        return [.. family.OrderBy(column => StageNumber(column.Name)).Take(Limits.Stages)];
    }

    private static bool IsNamedTreatment(ColumnProfile column) =>
        column.CouldBeTreatment && column.Name.Any(char.IsLetter) && Likeliness(Family(column.Name)) > 0;

    private static string Family(string name) => string.Join(' ', Words(name).Except(Ordinals));

    private static int Likeliness(string family) =>
        family is "A" or "" || TreatmentWords.Contains(family) ? 2
        : family.Split(' ').Intersect(TreatmentWords).Any() ? 1
        : 0;

    private static double StageNumber(string name) =>
        Numerals.TryParse(string.Concat(name.Where(char.IsAsciiDigit)), out double number)
            ? number
            : Array.FindIndex(Ordinals, Words(name).Contains) + 1;

    private static string[] Words(string name) =>
        string.Concat(name.Select(letter => char.IsLetter(letter) ? char.ToUpperInvariant(letter) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
