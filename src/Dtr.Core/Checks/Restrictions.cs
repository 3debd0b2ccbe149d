namespace Dtr.Core;

/// <summary>What the data show of who could get which option: the patients who had no choice, and those to whom an option was closed.</summary>
/// <param name="NoChoice">Groups in each of which everyone has the same treatment cell.</param>
/// <param name="Closed">For some options, the groups among the other patients in which nobody received it.</param>
internal sealed record Restrictions(List<PatientGroup> NoChoice, List<(Cell Option, List<PatientGroup> Groups)> Closed)
{
    /// <summary>A pattern that matters shows among this many patients, and only then are all of them searched.</summary>
    private const int SearchedFirst = 5_000;

    public bool IsEmpty => NoChoice.Count == 0 && Closed.Count == 0;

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
                .Where(column => column is { Fault: null, Times: null, Name.Length: > 0 } && !later.Contains(column.Name)),
        ];
    }

    /// <summary>Searches some patients' treatment cells, among which a missing one counts as a value.</summary>
    /// <param name="treatment">The treatment's column.</param>
    /// <param name="previous">The previous stage's, or null at the first.</param>
    /// <param name="rows">The patients.</param>
    /// <param name="columns">What may have decided.</param>
    /// <param name="isOpen">Whether an option is already known to be open to the patient in a row.</param>
    public static Restrictions Find(
        Column treatment,
        Column? previous,
        int[] rows,
        List<Column> columns,
        Func<Cell, int, bool> isOpen
    )
    {
        int step = (rows.Length / SearchedFirst) + 1;
        int[] sample = [.. rows.Where((_, place) => place % step == 0)];
        List<Column> causes = columns.FindAll(column => !Restates(column, treatment, sample, previous is null));
        Restrictions found = Search(treatment, sample, new GroupSearch(sample, causes, previous), isOpen);
        return step == 1 || found.IsEmpty ? found : Search(treatment, rows, new GroupSearch(rows, causes, previous), isOpen);
    }

    public bool HadChoice(int row) => !NoChoice.Exists(group => group.Holds(row));

    /// <summary>
    /// Whether a column is the treatment under another coding. At the first stage, where nobody has responded yet, that includes
    /// one that only sets an option apart, as "treated" does the controls.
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

    private static Restrictions Search(Column treatment, int[] rows, GroupSearch search, Func<Cell, int, bool> isOpen)
    {
        List<Cell> values = [.. rows.Select(row => treatment[row]).Distinct()];
        var found = new Restrictions([], []);
        foreach (Cell value in values.OrderByDescending(value => value.IsMissing))
        {
            // A patient who left before the treatment says nothing of which option their group gets.
            bool Counts(int row) => found.HadChoice(row) && (value.IsMissing || !treatment[row].IsMissing);
            List<PatientGroup> groups = search.Without(row => !treatment[row].Equals(value), Counts);
            if (groups.Count > 0 && Options(row => found.HadChoice(row) && !groups.Exists(group => group.Holds(row))).Count >= 2)
            {
                found.NoChoice.AddRange(groups);
            }
        }

        // Responders who continue their first treatment are found an arm at a time, though one condition describes them all.
        if (found.NoChoice.Count > 1 && search.Without(found.HadChoice) is var simpler && simpler.Count < found.NoChoice.Count)
        {
            var shorter = new Restrictions(simpler, []);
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
