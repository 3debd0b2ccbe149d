namespace Dtr.Core;

/// <summary>A time and an event that seem to make a censored survival time together.</summary>
/// <param name="Time">The time.</param>
/// <param name="Event">The event.</param>
internal sealed record SurvivalColumns(SurvivalTime Time, EventGuess Event)
{
    /// <summary>Whether the names leave no doubt, as os_months and os_event do, and time and status do not.</summary>
    public bool IsSure { get; init; }

    /// <summary>The names of the columns that are known only once the follow-up is over.</summary>
    public IEnumerable<string> Names => Time.Columns.Select(column => column.Name).Union(Event.Columns);

    /// <summary>The rows that have both a time and an event.</summary>
    public int[] Rows { get; } =
    [.. Enumerable.Range(0, Time.Values.Length).Where(row => Time.Values[row] >= 0 && Event.Seen[row] >= 0)];

    /// <summary>Every such pair in a table, the likeliest to be its outcome first: survival before progression, say.</summary>
    /// <param name="table">The data.</param>
    /// <param name="firstTreatment">Its name, if it is known. Under doubtful names, a time and an event must both follow it, or stand together.</param>
    public static List<SurvivalColumns> In(Table table, string? firstTreatment)
    {
        List<Column> columns =
        [
            .. table.Columns.GroupBy(column => column.Name).Where(same => same.Count() == 1).Select(same => same.First()),
        ];
        int Place(string? name) => columns.FindIndex(column => column.Name == name);
        int Gap(SurvivalTime time, Column seen) => time.Columns.Min(column => Math.Abs(Place(column.Name) - Place(seen.Name)));
        bool Follows(Column column) => Place(column.Name) > Place(firstTreatment);

        List<SurvivalTime> times = SurvivalTime.In(columns);
        List<(Column Column, SurvivalName Name)> events = times.Count == 0 ? [] : Events(columns, times);
        var matches = (
            from time in times
            from seen in events
            let kinship = Kinship(time, seen.Name)
            let isSure = kinship == Kin.SameSubject
                || (time.Name.IsFollowUp && (!IsBareStatus(seen.Name) || Gap(time, seen.Column) == 1))
            where
                kinship != Kin.None
                && (isSure || Gap(time, seen.Column) == 1 || (Follows(seen.Column) && time.Columns.All(Follows)))
            let pair = new SurvivalColumns(time, EventGuess.Of(seen.Column, time.Values)) { IsSure = isSure }
            where pair.TimesEveryone
            orderby IsOfSurvival(time.Name)
                && IsOfSurvival(seen.Name) descending, time.IsOfDates, isSure descending, kinship, pair.Event.Doubt
                is not null, time.IsByStage, Gap(time, seen.Column)
            select (Pair: pair, Kinship: kinship)
        ).ToList();

        // Beside years and died, relapsed is not a second event for the same time.
        IEnumerable<SurvivalColumns> pairs = matches
            .Where(match =>
                match.Kinship != Kin.Possible
                || !matches.Exists(other => other.Kinship < Kin.Possible && other.Pair.Names.Intersect(match.Pair.Names).Any())
            )
            .Select(match => match.Pair);
        IEnumerable<SurvivalColumns> undeclared =
            from time in times
            where time.OfDeath is not null && !matches.Exists(match => match.Pair.Time == time)
            select new SurvivalColumns(time, EventGuess.OfDeathDate(time.OfDeath!)) { IsSure = true };
        return [.. pairs, .. undeclared];
    }

    /// <summary>The line of a model that analyses it.</summary>
    public static string Setting(Survival survival, Func<string, string> quote) =>
        $"survival = {{ event = {quote(survival.Event)}, time = {quote(survival.Time.Value)}, horizon = {Numerals.Exact(survival.Horizon.Value)}"
        + (survival.Censoring.HasValue ? $", censoring = {quote(survival.Censoring.Value)} }}" : " }");

    /// <summary>The censored have a time too, which they do not in a column such as the time of a relapse.</summary>
    private bool TimesEveryone =>
        Enumerable
            .Range(0, 2)
            .All(seen =>
                2 * Rows.Count(row => Event.Seen[row] == seen && Time.Values[row] > 0) > Event.Seen.Count(own => own == seen)
            );

    private static List<(Column, SurvivalName)> Events(List<Column> columns, List<SurvivalTime> times) =>
        [
            .. from column in columns
            where column.Fault is null
            let own = new SurvivalName(column.Name)
            let name = own.MayBeEvent && (own.IsOfEndpoint || own.SaysEvent) || !EventGuess.IsSpeltOut(column)
                ? own
                : new SurvivalName("event")
            where name.MayBeEvent || (!name.IsGeneral && times.Exists(time => time.Name.Subject == name.Subject))
            where EventGuess.CouldBe(column)
            select (column, name),
        ];

    private static bool IsOfSurvival(SurvivalName name) => name.IsGeneral || name.IsOfDeath;

    private static bool IsBareStatus(SurvivalName name) => name is { IsGeneral: true, SaysEvent: false, IsFollowUp: false };

    private static Kin Kinship(SurvivalTime timed, SurvivalName seen)
    {
        SurvivalName time = timed.Name;
        if (time.Number != seen.Number)
        {
            return Kin.None;
        }

        if (SurvivalTime.IsY(timed.Columns[0]))
        {
            return seen.IsGeneral && seen.Has("DELTA", "CENS", "CENSOR", "CENSORED") ? Kin.General : Kin.None;
        }

        // The years of smoking and a smoking status are of one subject too.
        if (!time.IsGeneral && time.Subject == seen.Subject)
        {
            return time.IsFollowUp || seen.SaysEvent ? Kin.SameSubject : Kin.None;
        }

        return IsOfSurvival(time) && IsOfSurvival(seen) ? Kin.General
            : (time.IsGeneral && seen.IsOfEndpoint) || (seen.IsGeneral && time.IsFollowUp) ? Kin.Possible
            : Kin.None;
    }

    /// <summary>How well the names of a time and an event agree, the best first.</summary>
    private enum Kin
    {
        SameSubject,
        General,
        Possible,
        None,
    }
}
