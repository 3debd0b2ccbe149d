namespace Dtr.Core;

/// <summary>What the data show of who could get which option: the patients who had no choice, and those to whom an option was closed.</summary>
/// <param name="NoChoice">Groups in each of which everyone has the same treatment cell.</param>
/// <param name="Closed">For some options, the groups among the other patients in which nobody received it.</param>
internal sealed record Restrictions(List<PatientGroup> NoChoice, List<(Cell Option, List<PatientGroup> Groups)> Closed)
{
    /// <summary>The patients searched first. All are then searched for the exact condition, in the columns that this turned up.</summary>
    private const int SearchedFirst = 5_000;

    /// <summary>How much less proof a group needs when it is only suggested.</summary>
    private const double Leniency = 10;

    /// <summary>The rows in a <see cref="NoChoice"/> group whose treatment cell is not the group's.</summary>
    public List<int> Deviations { get; init; } = [];

    /// <summary>The condition that holds in any of some groups.</summary>
    public static string Inside(IEnumerable<PatientGroup> groups) => string.Join(" or ", groups.Select(group => group.Condition));

    /// <summary>The condition that holds outside all of some groups.</summary>
    public static string Outside(IEnumerable<PatientGroup> groups) => string.Join(" & ", groups.Select(group => group.Opposite));

    /// <summary>The columns that could have decided a treatment: those to its left in the file, responses, and any in <paramref name="known"/>.</summary>
    public static List<Column> Deciders(
        Table table,
        string treatment,
        IReadOnlyCollection<string> known,
        IReadOnlyCollection<string> later
    )
    {
        int position = table.Columns.Select(column => column.Name).ToList().IndexOf(treatment);
        return
        [
            .. table
                .Columns.Where(
                    (column, place) => place < position || known.Contains(column.Name) || ColumnNames.IsResponse(column.Name)
                )
                .Where(column => IsReadable(column) && !later.Contains(column.Name)),
        ];
    }

    /// <summary>Searches some patients' treatment cells, among which a missing one counts as a value.</summary>
    /// <param name="treatment">The treatment's column.</param>
    /// <param name="previous">The previous stage's, or null at the first.</param>
    /// <param name="rows">The patients.</param>
    /// <param name="columns">What may have decided.</param>
    /// <param name="isOpen">Whether an option is already known to be open to the patient in a row.</param>
    /// <param name="cluster">The patients' clusters, if they have any.</param>
    public static Restrictions Find(
        Column treatment,
        Column? previous,
        int[] rows,
        List<Column> columns,
        Func<Cell, int, bool> isOpen,
        Column? cluster
    ) => Search(treatment, previous, rows, columns, isOpen, cluster, leniency: 1);

    /// <summary>
    /// For a later stage at which <see cref="Find"/> shows everyone a choice: groups that may have had none. They are too small to be
    /// sure of, or are told by a column to the right of the treatment, which may be its effect rather than its cause.
    /// </summary>
    public static Restrictions Suspect(
        Column treatment,
        Column previous,
        int[] rows,
        List<Column> columns,
        Table table,
        IReadOnlyCollection<string> later,
        Column? cluster
    )
    {
        HashSet<string> tried = [.. columns.Select(column => column.Name), .. later];
        IEnumerable<Column> others = table.Columns.Where(column => IsReadable(column) && !tried.Contains(column.Name));
        return Search(treatment, previous, rows, [.. others, .. columns], (_, _) => false, cluster, Leniency);
    }

    public bool HadChoice(int row) => !NoChoice.Exists(group => group.Holds(row));

    /// <summary>Says what the <see cref="NoChoice"/> groups among some rows have in their treatment cell, and who deviates from it.</summary>
    public string Describe(Column treatment, int[] rows, Func<int, string> describeRow)
    {
        int[] decided = Array.FindAll(rows, row => !HadChoice(row));
        List<string> cells =
        [
            .. decided.Except(Deviations).Where(row => !treatment[row].IsMissing).Select(treatment.TextAt).Distinct(),
        ];
        string what = cells.Count switch
        {
            0 => "The treatment is missing for",
            1 => $"The treatment is '{cells[0]}' for",
            _ => "The history settles the treatment of",
        };
        string who = $"{Numerals.Count(decided.Length, "patient")} with {Inside(NoChoice)}";
        return Deviations.Count == 0
            ? $"{what} all {who}"
            : $"{what} the {who}, which holds for all but {Numerals.Count(Deviations.Count, "patient")} ({Listing.Of(Deviations.Order().Select(describeRow))})";
    }

    private static bool IsReadable(Column column) =>
        column is { Fault: null, Times: null, Name.Length: > 0 } && !NumbersPatients(column);

    /// <summary>An identifier decides nothing, though it seems to in a file that is sorted by arm or by clinic.</summary>
    private static bool NumbersPatients(Column column) =>
        column.Kind == ColumnKind.Number
        && (
            column.Numbers.Skip(1).Zip(column.Numbers).All(pair => pair.First == pair.Second + 1)
            || (Identifiers.IsName(column.Name) && column.Numbers.Take(SearchedFirst).All(new HashSet<double>().Add))
        );

    /// <summary>Where whole clusters were given a treatment, each is one piece of evidence, however many patients it has.</summary>
    private static int[] Independent(int[] rows, Column treatment, Column? cluster)
    {
        if (cluster is null)
        {
            return rows;
        }

        int[] firsts = [.. rows.DistinctBy(row => (cluster[row], treatment[row]))];
        return firsts.Where(row => !treatment[row].IsMissing).Select(row => cluster[row]).All(new HashSet<Cell>().Add)
            ? firsts
            : rows;
    }

    private static Restrictions Search(
        Column treatment,
        Column? previous,
        int[] rows,
        List<Column> columns,
        Func<Cell, int, bool> isOpen,
        Column? cluster,
        double leniency
    )
    {
        Restrictions Among(int[] some, List<Column> causes) =>
            Search(
                treatment,
                some,
                new GroupSearch(some, causes, previous) { Leniency = leniency },
                isOpen,
                previous is not null
            );

        int[] sample = Thinned.To(SearchedFirst, rows);
        List<Column> causes = columns.FindAll(column => !Restates(column, treatment, sample, previous is null));
        sample = Independent(sample, treatment, cluster);
        Restrictions found = Among(sample, causes);
        HashSet<string> read =
        [
            .. found.NoChoice.Concat(found.Closed.SelectMany(each => each.Groups)).SelectMany(group => group.Columns),
        ];
        return sample.Length == rows.Length || read.Count == 0
            ? found
            : Among(rows, causes.FindAll(column => read.Contains(column.Name)));
    }

    /// <summary>
    /// Whether a column is the treatment under another coding, and so no cause of it. At the first stage, that includes a coarser
    /// coding, such as a "treated" flag that is 0 for exactly the control arm. At a later one, such a flag may mark the responders.
    /// </summary>
    private static bool Restates(Column column, Column treatment, int[] rows, bool isFirst)
    {
        List<(Cell Own, Cell Option)> pairs =
        [
            .. rows.Select(row => (Own: column[row], Option: treatment[row]))
                .Where(pair => !pair.Option.IsMissing)
                .Distinct()
                .Take(Limits.Levels + 1),
        ];
        List<(Cell Own, Cell Option)> decided =
            pairs.Count > Limits.Levels
                ? []
                : [.. pairs.GroupBy(pair => pair.Own).Where(level => level.Count() == 1).Select(level => level.First())];
        return pairs.Count <= Limits.Options
            && (
                decided.Count == pairs.Count
                || (isFirst && decided.Exists(one => pairs.Count(pair => pair.Option == one.Option) == 1))
            );
    }

    private static Restrictions Search(
        Column treatment,
        int[] rows,
        GroupSearch search,
        Func<Cell, int, bool> isOpen,
        bool allowsDeviations
    )
    {
        List<Cell> values = [.. rows.Select(row => treatment[row]).Distinct()];
        var found = new Restrictions([], []);
        var waiting = new Queue<(Cell Value, bool HasWaited)>(
            values.OrderByDescending(value => value.IsMissing).Select(value => (value, false))
        );
        while (waiting.TryDequeue(out (Cell Value, bool HasWaited) next))
        {
            Cell value = next.Value;

            // A patient who left before the treatment says nothing of which option their group gets.
            bool Counts(int row) => found.HadChoice(row) && (value.IsMissing || !treatment[row].IsMissing);
            List<PatientGroup> groups = search.Without(row => !treatment[row].Equals(value), Counts, allowsDeviations);

            // Conditions on one column go first. Crossed with the responders' flag, a copy of the allocation would settle an option too.
            if (!next.HasWaited && !value.IsMissing && groups.Count > 0 && groups.TrueForAll(group => group.Columns.Count > 1))
            {
                waiting.Enqueue((value, true));
            }
            else if (
                groups.Count > 0
                && Options(row => found.HadChoice(row) && !groups.Exists(group => group.Holds(row))).Count >= 2
            )
            {
                found.Deviations.AddRange(
                    rows.Where(row => !treatment[row].Equals(value) && Counts(row) && groups.Exists(group => group.Holds(row)))
                );
                found.NoChoice.AddRange(groups);
            }
        }

        // Responders who continue their first treatment are found an arm at a time, though one condition describes them all.
        if (found.NoChoice.Count > 1 && search.Without(found.HadChoice) is var simpler && simpler.Count < found.NoChoice.Count)
        {
            var shorter = found with { NoChoice = simpler };
            found = rows.All(row => shorter.HadChoice(row) == found.HadChoice(row)) ? shorter : found;
        }

        List<Cell> options = Options(found.HadChoice);
        foreach (Cell option in options.Count > 2 ? options : [])
        {
            bool Counts(int row) => found.HadChoice(row) && !treatment[row].IsMissing && isOpen(option, row);
            List<PatientGroup> groups = search.Without(row => treatment[row] == option, Counts);
            found.Closed.AddRange(groups.Count > 0 ? [(option, groups)] : []);
        }

        return found;

        List<Cell> Options(Predicate<int> among) =>
            [.. rows.Where(row => among(row) && !treatment[row].IsMissing).Select(row => treatment[row]).Distinct()];
    }
}
