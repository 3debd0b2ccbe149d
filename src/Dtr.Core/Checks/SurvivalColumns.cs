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
        List<SurvivalTime> times = SurvivalTime.In(columns);
        if (times.Count == 0)
        {
            return [];
        }

        List<(Column Column, SurvivalName Name)> events = Events(columns, times);
        List<Match> matches = [.. Matches(columns, times, events, firstTreatment).OrderBy(match => match.Rank)];

        // Beside years and died, relapsed is not a second event for the same time.
        bool IsOutdone(Match match) =>
            match.Kinship >= Kin.Possible
            && matches.Exists(other => other.Kinship < match.Kinship && other.Pair.Names.Intersect(match.Pair.Names).Any());
        IEnumerable<SurvivalColumns> composed =
            from time in times
            where !matches.Exists(match => match.Pair.Time == time)
            let seen = time.OfDeath is { } date ? EventGuess.OfDeathDate(date) : OfLastStage(time, events)
            where seen is not null
            select new SurvivalColumns(time, seen) { IsSure = time.OfDeath is not null };
        return
        [
            .. matches.Where(match => !IsOutdone(match)).Select(match => match.Pair),
            .. composed.Where(pair => pair.TimesEveryone),
        ];
    }

    /// <summary>The line of a model that analyses it.</summary>
    public static string Setting(Survival survival, Func<string, string> quote) =>
        $"survival = {{ event = {quote(survival.Event)}, time = {quote(survival.Time.Value)}, horizon = {Numerals.Exact(survival.Horizon.Value)}"
        + (survival.Censoring.HasValue ? $", censoring = {quote(survival.Censoring.Value)}" : "")
        + (survival.CoxToHorizon ? ", cox_to_horizon = true }" : " }");

    public (double[] Time, double[] Seen) Among(int[] rows) =>
        (Array.ConvertAll(rows, row => Time.Values[row]), Array.ConvertAll(rows, row => Event.Seen[row]));

    /// <summary>The censored have a time too, which they do not in a column such as the time of a relapse.</summary>
    private bool TimesEveryone =>
        Enumerable
            .Range(0, 2)
            .All(seen =>
                2 * Rows.Count(row => Event.Seen[row] == seen && Time.Values[row] > 0) > Event.Seen.Count(own => own == seen)
            );

    private static List<(Column, SurvivalName)> Events(List<Column> columns, List<SurvivalTime> times)
    {
        // Labels such as dead and alive say more than any name but an endpoint's.
        static SurvivalName Name(Column column) =>
            new SurvivalName(column.Name) is var own && (own.IsOfEndpoint || own.SaysEvent || !EventGuess.IsSpeltOut(column))
                ? own
                : new SurvivalName("event");

        return
        [
            .. from column in columns
            where column is { Fault: null, HasSpelling: true }
            let name = Name(column)
            where name.MayBeEvent || name.SaysLost || times.Exists(time => time.Name.SharesSubject(name))
            where EventGuess.CouldBe(column)
            select (column, name),
        ];
    }

    private static IEnumerable<Match> Matches(
        List<Column> columns,
        List<SurvivalTime> times,
        List<(Column Column, SurvivalName Name)> events,
        string? firstTreatment
    )
    {
        int Place(Column column) => columns.FindIndex(other => other.Name == column.Name);
        int treated = columns.FindIndex(column => column.Name == firstTreatment);
        return from time in times
               from seen in events
               let kinship = Kinship(time, seen.Name)
               where kinship != Kin.None
               let gap = time.Columns.Min(column => Math.Abs(Place(column) - Place(seen.Column)))
               let isSure = kinship == Kin.SameSubject || (time.Name.IsFollowUp && (gap == 1 || !IsBareStatus(seen.Name)))
               where isSure || gap == 1 || time.Columns.Append(seen.Column).Min(Place) > treated
               let pair = new SurvivalColumns(time, EventGuess.Of(seen.Column, time.Values)) { IsSure = isSure }
               where pair.TimesEveryone
               select new Match(pair, kinship, IsOfSurvival(time.Name) && IsOfSurvival(seen.Name), gap);
    }

    /// <summary>For a time and an event at each stage; null if there are not both.</summary>
    private static EventGuess? OfLastStage(SurvivalTime time, List<(Column Column, SurvivalName Name)> events)
    {
        List<Column> own =
        [
            .. Enumerable
                .Range(1, time.Columns.Count)
                .SelectMany(stage =>
                    events.Where(seen => seen.Name.Number == stage && IsOfSurvival(seen.Name) && !IsBareStatus(seen.Name)).Take(1)
                )
                .Select(seen => seen.Column),
        ];
        return time.IsByStage && own.Count == time.Columns.Count ? EventGuess.OfLastStage(own, time.Columns) : null;
    }

    private static bool IsOfSurvival(SurvivalName name) => name.IsGeneral || name.IsOfDeath;

    private static bool IsBareStatus(SurvivalName name) => name is { IsGeneral: true, SaysEvent: false, IsFollowUp: false };

    private static Kin Kinship(SurvivalTime timed, SurvivalName seen)
    {
        SurvivalName time = timed.Name;
        if (time.IsTimeTo(seen))
        {
            return Kin.SameSubject;
        }

        if (time.Number != seen.Number)
        {
            return Kin.None;
        }

        if (SurvivalTime.IsY(timed.Columns[0]))
        {
            // Beside y1 and y2, a column named censored marks dropouts.
            bool isEvent = seen.Has("DELTA") || (!timed.IsByStage && seen.Has("CENS", "CENSOR", "CENSORED"));
            return seen.IsGeneral && isEvent ? Kin.General : Kin.None;
        }

        // Any study loses patients, so that marks censoring only beside a time that is plainly one to an event.
        if (seen.SaysLost)
        {
            return time.IsToEvent ? Kin.Lost : Kin.None;
        }

        // The years of smoking and a smoking status are of one subject too.
        if (time.SharesSubject(seen))
        {
            return time.IsFollowUp || seen.SaysEvent ? Kin.SameSubject : Kin.None;
        }

        return IsOfSurvival(time) && IsOfSurvival(seen) ? Kin.General
            : (time.IsGeneral && seen.IsOfEndpoint) || (seen.IsGeneral && time.IsFollowUp) ? Kin.Possible
            : Kin.None;
    }

    /// <param name="Pair">The time and the event.</param>
    /// <param name="Kinship">How well their names agree.</param>
    /// <param name="IsOfDeath">Whether neither names another endpoint.</param>
    /// <param name="Gap">How many columns apart they stand.</param>
    private sealed record Match(SurvivalColumns Pair, Kin Kinship, bool IsOfDeath, int Gap)
    {
        /// <summary>Least for the likeliest.</summary>
        public (bool, bool, bool, Kin, bool, bool, int) Rank =>
            (!IsOfDeath, Pair.Time.IsOfDates, !Pair.IsSure, Kinship, Pair.Event.Doubt is not null, Pair.Time.IsByStage, Gap);
    }

    /// <summary>How well the names of a time and an event agree, the best first.</summary>
    private enum Kin
    {
        SameSubject,
        General,
        Possible,
        Lost,
        None,
    }
}
