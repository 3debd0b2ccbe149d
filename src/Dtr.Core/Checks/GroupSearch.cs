namespace Dtr.Core;

/// <summary>Finds groups of patients in which an event, such as receiving some option, never happens, too large for that to be chance.</summary>
internal sealed class GroupSearch
{
    private const int MostGroups = 6;

    /// <summary>The significance level for each kind of condition, which Bonferroni's correction shares among those of that kind.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>The level for a column named like a response, which is the expected reason and so needs less proof.</summary>
    private const double ResponseFalseAlarm = 5e-3;

    /// <summary>A threshold can stand anywhere, so it counts as this many tests.</summary>
    private const int TestsPerThreshold = 5;

    /// <summary>The share of a group that may have deviated from the protocol. More is as likely to be a strong confounder's doing.</summary>
    private const double Deviations = 0.02;

    private const double DeviationsOfResponders = 0.05;

    /// <summary>Conditions on two columns are tried for this many groupings and measures: the last, which are the most recent.</summary>
    private const int MostPaired = 6;

    /// <summary>No smaller group could pass the test for a condition on two columns.</summary>
    private const int SmallestPaired = 8;

    private static readonly int[] Sides = [1, -1];

    private readonly int[] rows;
    private readonly List<Grouping> responses = [];
    private readonly List<Grouping> groupings = [];
    private readonly List<Measure> measures = [];
    private readonly List<Measure> changes = [];
    private readonly List<Grouping> pairedGroupings = [];
    private readonly List<Measure> pairedMeasures = [];

    /// <param name="rows">The patients to search among.</param>
    /// <param name="columns">What a condition may read.</param>
    /// <param name="previous">The previous treatment. Without one nobody has responded yet, so only simple conditions are tried.</param>
    public GroupSearch(int[] rows, IReadOnlyList<Column> columns, Column? previous)
    {
        this.rows = rows;
        List<Column> numeric = [];
        foreach (Column column in columns.Where(column => column.Name != previous?.Name))
        {
            Grouping? grouping = Grouping.Of(column, rows);
            (previous is not null && ColumnNames.IsResponse(column.Name) ? responses : groupings).AddRange(
                grouping is null ? [] : [grouping]
            );
            numeric.AddRange(column.Kind == ColumnKind.Number && grouping is not { Levels.Count: <= 2 } ? [column] : []);
        }

        measures.AddRange(numeric.Select(column => Measure.Of(column, rows)));
        List<(Column First, Column Last)> readings =
        [
            .. from family in numeric.GroupBy(column => ColumnNames.Stem(column.Name))
            where family.Count() > 1 && family.Key.Length > 0
            select (family.First(), family.Last()),
        ];
        if (previous is not null)
        {
            List<Grouping> arms = Grouping.Of(previous, rows) is { } found ? [found] : [];
            pairedGroupings.AddRange([.. arms, .. groupings.Concat(responses).TakeLast(MostPaired)]);
            List<Column> recent = [.. numeric.Where(column => !NumbersTheRows(column)).TakeLast(MostPaired)];
            pairedMeasures.AddRange(recent.Select(column => measures[numeric.IndexOf(column)]));
            groupings.AddRange(arms);
            readings.AddRange(Pairs(recent));
        }

        changes.AddRange(
            readings
                .DistinctBy(pair => (pair.First.Name, pair.Last.Name))
                .SelectMany(pair => Measure.Changes(pair.First, pair.Last, rows))
        );
    }

    /// <summary>Multiplies the significance levels of a single column's values, for a search whose findings are only suggested.</summary>
    public double Leniency { get; init; } = 1;

    /// <summary>The groups without the event, the clearest first. Each is sought among the patients that the earlier ones leave.</summary>
    /// <param name="hasEvent">Whether the patient in a row had it.</param>
    /// <param name="among">The patients to consider; null for all.</param>
    /// <param name="allowsDeviations">Whether a few in a group may have had it all the same.</param>
    public List<PatientGroup> Without(Predicate<int> hasEvent, Predicate<int>? among = null, bool allowsDeviations = false)
    {
        int[] left = among is null ? rows : Array.FindAll(rows, among);
        bool[] events = Flags(Array.FindAll(left, hasEvent));
        List<PatientGroup> groups = [];
        while (groups.Count < MostGroups && Clearest(left, row => events[row], allowsDeviations, groups.Count > 0) is { } group)
        {
            groups.Add(group);
            left = Array.FindAll(left, row => !group.Holds(row));
        }

        return groups;
    }

    private static IEnumerable<(T First, T Last)> Pairs<T>(List<T> items) =>
        items.SelectMany((first, place) => items.Skip(place + 1).Select(last => (first, last)));

    /// <summary>An identifier defines no response, and would explain away deviations that stand together in the file.</summary>
    private bool NumbersTheRows(Column column) =>
        rows.Select(column.NumberAt).All(double.IsInteger) && rows.Select(column.NumberAt).All(new HashSet<double>().Add);

    private bool[] Flags(int[] some)
    {
        bool[] flags = new bool[rows.Length == 0 ? 0 : rows[^1] + 1];
        Array.ForEach(some, row => flags[row] = true);
        return flags;
    }

    /// <summary>Of the groups that pass their test, the one that explains most, less a penalty for how many like it were tried.</summary>
    private PatientGroup? Clearest(int[] left, Predicate<int> hasEvent, bool allowsDeviations, bool followsAnother)
    {
        const double MostOfAllEvents = 0.2;
        int events = left.Count(row => hasEvent(row));
        if (events == 0 || events == left.Length)
        {
            return null;
        }

        // Once a pattern is plain, a small group that accounts for all that is left of it needs less proof.
        return (
            from kind in Kinds(left, hasEvent, allowsDeviations)
            from candidate in kind.Candidates.OfType<GroupCandidate>()
            let counts = candidate.Counts
            let completes = counts.Size - counts.Events == left.Length - events
            let level = completes && followsAnother ? Math.Max(kind.Level, FalseAlarm) : kind.Level
            where counts.Events <= MostOfAllEvents * events && counts.LogPValue <= Math.Log(level)
            orderby completes descending, (counts with { AllSize = left.Length, AllEvents = events }).Gain
                + Math.Log(kind.Level) descending
            select candidate
        )
            .FirstOrDefault(candidate => candidate.IsAbrupt())
            ?.Group;
    }

    /// <summary>Each kind of condition, with the significance level for one test of it.</summary>
    private IEnumerable<(double Level, IEnumerable<GroupCandidate?> Candidates)> Kinds(
        int[] left,
        Predicate<int> hasEvent,
        bool allowsDeviations
    )
    {
        static double Shared(double tests) => FalseAlarm / Math.Max(1, tests);
        static int Levels(List<Grouping> some) => some.Sum(grouping => grouping.Levels.Count);
        (double share, double ofResponders) = allowsDeviations ? (Deviations, DeviationsOfResponders) : (0, 0);
        bool[] isLeft = Flags(left);
        IEnumerable<GroupCandidate?> Tails(IEnumerable<Measure> some, Predicate<int> among, int smallest) =>
            some.SelectMany(measure => Sides.Select(side => measure.Tail(side, among, hasEvent, share, smallest)));

        yield return (Leniency * ResponseFalseAlarm, responses.SelectMany(each => each.Candidates(left, hasEvent, ofResponders)));
        yield return (Leniency * Shared(Levels(groupings)), groupings.SelectMany(each => each.Candidates(left, hasEvent, share)));
        yield return (Shared(TestsPerThreshold * measures.Count), Tails(measures, row => isLeft[row], smallest: 2));
        yield return (
            Shared(TestsPerThreshold * (measures.Count + changes.Count)),
            Tails(changes, row => isLeft[row], smallest: 2)
        );
        yield return (
            Shared(Levels(groupings) + Pairs(pairedGroupings).Sum(pair => pair.First.Levels.Count * pair.Last.Levels.Count)),
            Pairs(pairedGroupings).SelectMany(pair => pair.First.Candidates(pair.Last, left, hasEvent, share))
        );
        yield return (
            Shared(TestsPerThreshold * (measures.Count + changes.Count) * Levels(pairedGroupings)),
            from level in pairedGroupings.SelectMany(grouping => grouping.Levels)
            let isInLevel = Flags(Array.FindAll(left, level.Holds))
            from tail in Tails(pairedMeasures.Concat(changes), row => isInLevel[row], SmallestPaired).OfType<GroupCandidate>()
            select tail with
            {
                Group = level.And(tail.Group),
            }
        );
        yield return (
            Shared(Math.Pow(2 * TestsPerThreshold * pairedMeasures.Count, 2)),
            from pair in Pairs(pairedMeasures)
            from side in Sides
            from otherSide in Sides
            select pair.First.Corner(side, pair.Last, otherSide, row => isLeft[row], hasEvent, 2 * SmallestPaired)
        );
    }
}
