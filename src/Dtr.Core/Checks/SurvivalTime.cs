namespace Dtr.Core;

/// <summary>What may be each patient's time to an event: a column, the days between two dates, or the sum of the stages' times.</summary>
/// <param name="Text">As a model writes it.</param>
/// <param name="Values">Each row's time; NaN is missing.</param>
/// <param name="Columns">The columns that it reads, but for a starting date.</param>
/// <param name="Name">What their names say of it.</param>
internal sealed record SurvivalTime(string Text, double[] Values, IReadOnlyList<Column> Columns, SurvivalName Name)
{
    /// <summary>Parts of the names of dates, the likeliest first.</summary>
    private static readonly string[] Starts =
    [
        "RAND",
        "START",
        "ENTRY",
        "ENROL",
        "INDEX",
        "BASELINE",
        "BEGIN",
        "ACCEPT",
        "DIAG",
        "DX",
    ];

    private static readonly string[] Ends = ["LAST", "LST", "FOLLOW", "FU", "EXIT", "CENS", "EVENT", "ADT", "END", "STOP"];
    private static readonly string[] Deaths = ["DEATH", "DTH", "DOD", "DIED"];

    /// <summary>Whether the columns are the times of the stages, in order.</summary>
    public bool IsByStage { get; private init; }

    /// <summary>Whether each of those is the time spent in its stage, rather than the time since the start.</summary>
    public bool IsSum { get; private init; }

    public bool IsOfDates => Columns[0].TimeAs(ColumnKind.Number).IsMoment();

    /// <summary>A time or date of death, which only those who died have.</summary>
    public Column? OfDeath { get; private init; }

    /// <summary>Whether it has as many values as a time does, and no more negative ones than slips would explain.</summary>
    public bool IsPlausible =>
        Values.Where(double.IsFinite).Distinct().Skip(EventGuess.MostCodes).Any()
        && Values.Count(value => value < 0) <= 0.02 * Values.Length;

    public static SurvivalTime Of(Column column) =>
        new(Deparser.Name(column.Name), column.AsNumbers(), [column], new(column.Name));

    public static bool HoldsLengths(Column column) =>
        column.Fault is null && column.KindInFormula() == ColumnKind.Number && !column.TimeAs(ColumnKind.Number).IsMoment();

    /// <summary>Every such time that the names suggest, the likeliest first.</summary>
    public static List<SurvivalTime> In(IReadOnlyList<Column> columns)
    {
        bool mayBeY = columns.Any(column => new SurvivalName(column.Name) is { IsGeneral: true, SaysEvent: true });
        List<SurvivalTime> named =
        [
            .. columns
                .Where(column => (new SurvivalName(column.Name).MayBeTime || (mayBeY && IsY(column))) && HoldsLengths(column))
                .Select(Of)
                .Where(time => time.IsPlausible),
        ];
        List<SurvivalTime> byStage = [.. ByStage(named)];
        named.RemoveAll(time => byStage.Exists(whole => whole.Columns.Contains(time.Columns[0])));
        return [.. UntilDeathOrContact(named), .. named, .. byStage, .. BetweenDates(columns)];
    }

    /// <summary>Whether it goes by the name that papers give any outcome.</summary>
    public static bool IsY(Column column) => ColumnNames.Words(column.Name) is ["Y"];

    /// <summary>The sum of the stages' times, in which a time that is missing for a patient who was treated stays missing.</summary>
    public SurvivalTime Given(IReadOnlyList<Column> treatments) =>
        IsByStage && treatments.Count == Columns.Count ? OfStages(Columns, Name, treatments) : this;

    private static IEnumerable<SurvivalTime> ByStage(List<SurvivalTime> named) =>
        from time in named
        where time.Name.Number > 0 && (time.Name.IsGeneral || IsY(time.Columns[0]))
        orderby time.Name.Number
        group time by ColumnNames.Words(time.Columns[0].Name).FirstOrDefault(word => new SurvivalName(word).MayBeTime) into family
        where family.Count() > 1 && family.Select((time, place) => time.Name.Number == place + 1).All(inOrder => inOrder)
        select OfStages([.. family.Select(time => time.Columns[0])], new SurvivalName(family.Key ?? "Y"), treatments: null);

    private static SurvivalTime OfStages(IReadOnlyList<Column> columns, SurvivalName name, IReadOnlyList<Column>? treatments)
    {
        SurvivalTime[] parts =
        [
            Of(columns[0]),
            .. columns.Index().Skip(1).Select(own => OrZero(own.Item, treatments?[own.Index])),
        ];
        bool isSum = parts
            .Zip(parts.Skip(1))
            .Any(pair => pair.First.Values.Zip(pair.Second.Values).Any(times => times.Second > 0 && times.Second < times.First));
        IEnumerable<string> texts = parts.Select(part => part.Text);
        return new SurvivalTime(
            isSum ? string.Join(" + ", texts) : texts.Aggregate((sofar, next) => $"pmax({sofar}, {next})"),
            Vectors.Of(columns[0].Length, row =>
                parts.Select(part => part.Values[row]).Aggregate((sofar, next) => isSum ? sofar + next : Math.Max(sofar, next))
            ),
            columns,
            name
        )
        {
            IsByStage = true,
            IsSum = isSum,
        };
    }

    /// <summary>A later stage's time, which is 0 for those who did not reach it.</summary>
    private static SurvivalTime OrZero(Column column, Column? treatment)
    {
        SurvivalTime time = Of(column);
        ILookup<bool, int> byLacking = Enumerable.Range(0, column.Length).ToLookup(column.IsMissingAt);
        HashSet<Cell> given = treatment is null
            ? []
            : [.. byLacking[false].Select(row => treatment[row]).Where(cell => !cell.IsMissing)];
        Column witness = treatment is not null && byLacking[true].Any(row => given.Contains(treatment[row])) ? treatment : column;
        return !byLacking[true].Any()
            ? time
            : time with
            {
                Text = $"ifelse(is.na({Deparser.Name(witness.Name)}), 0, {time.Text})",
                Values = Vectors.Of(column.Length, row => witness.IsMissingAt(row) ? 0 : time.Values[row]),
            };
    }

    /// <summary>Registries keep the days to death apart from the days to the last contact.</summary>
    private static IEnumerable<SurvivalTime> UntilDeathOrContact(List<SurvivalTime> named) =>
        from death in named
        where
            death.Name.IsOfDeath && death.Name.Has("TO", "DEATH") && death.Values.Count(double.IsNaN) > 0.05 * death.Values.Length
        from contact in named.Where(time => time.Name.IsGeneral && time.Name.Has("LAST")).Take(1)
        select death.Or(contact);

    private static IEnumerable<SurvivalTime> BetweenDates(IReadOnlyList<Column> columns)
    {
        SurvivalTime? Date(string[] parts, params SurvivalTime?[] taken) =>
            (
                from part in parts
                from column in columns
                where ColumnNames.Words(column.Name).Any(word => word.StartsWith(part, StringComparison.Ordinal))
                where column is { Fault: null, Times.Fault: null } && column.Times.Kind.IsMoment()
                where !taken.Any(date => date?.Columns[0].Name == column.Name)
                select Of(column)
            ).FirstOrDefault();

        SurvivalTime? death = Date(Deaths);
        SurvivalTime? contact = Date(Ends, death);
        SurvivalTime? end =
            death is null ? contact
            : contact is null ? death
            : death.Or(contact);
        if (end is null || Date(Starts, death, contact) is not { } start)
        {
            return [];
        }

        SurvivalTime days = end with
        {
            Text = $"{end.Text} - {start.Text}",
            Values = end.Values.Minus(start.Values),
            Name = new SurvivalName(death is null ? "followup_days" : "days_to_death"),
        };
        return days.IsPlausible ? [days] : [];
    }

    private SurvivalTime Or(SurvivalTime contact) =>
        new(
            $"ifelse(is.na({Text}), {contact.Text}, {Text})",
            Vectors.Of(Values.Length, row => double.IsNaN(Values[row]) ? contact.Values[row] : Values[row]),
            [Columns[0], contact.Columns[0]],
            Name
        )
        {
            OfDeath = Columns[0],
        };
}
