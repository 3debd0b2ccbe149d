namespace Dtr.Core;

/// <summary>The patients divided by a column with few values, or by two such columns.</summary>
/// <param name="Levels">The groups.</param>
/// <param name="LevelOf">A row's place among them, or -1.</param>
internal sealed record Grouping(List<PatientGroup> Levels, Func<int, int> LevelOf)
{
    private const int MostLevels = 10;

    /// <summary>Null for a column that is constant among these rows, or has many values.</summary>
    public static Grouping? Of(Column column, int[] rows)
    {
        List<Cell> values = [.. rows.Select(row => column[row]).Where(cell => !cell.IsMissing).Distinct().Take(MostLevels + 1)];
        string name = Deparser.Name(column.Name);
        string Is(Cell value) => $"{name} == {Deparser.Value(value, column.Kind)}";
        string IsNot(Cell value) =>
            values.Count == 2 ? Is(values.Single(other => other != value)) : $"{name} != {Deparser.Value(value, column.Kind)}";

        return values.Count is < 2 or > MostLevels
            ? null
            : new Grouping(
                values.ConvertAll(value => new PatientGroup(Is(value), IsNot(value), row => column[row] == value, [column.Name])),
                row => values.IndexOf(column[row])
            );
    }

    /// <summary>The levels without the event, but for a share of <paramref name="deviations"/>.</summary>
    public IEnumerable<GroupCandidate> Candidates(int[] rows, Predicate<int> hasEvent, double deviations)
    {
        (int[] sizes, int[] events) = Count(rows, hasEvent, LevelOf, Levels.Count);
        return from level in Enumerable.Range(0, Levels.Count)
               where sizes[level] > 0 && GroupCounts.AreDeviations(sizes[level], events[level], deviations)
               select new GroupCandidate(Levels[level], new GroupCounts(sizes[level], events[level], sizes.Sum(), events.Sum()));
    }

    /// <summary>
    /// The same for the cells of a table by this and another column. A cell must stand out in both its row and its column, since two
    /// strong confounders can empty a corner between them.
    /// </summary>
    public IEnumerable<GroupCandidate> Candidates(Grouping other, int[] rows, Predicate<int> hasEvent, double deviations)
    {
        int width = other.Levels.Count;
        int CellOf(int row) =>
            LevelOf(row) is >= 0 and int own && other.LevelOf(row) is >= 0 and int theirs ? (own * width) + theirs : -1;
        (int[] sizes, int[] events) = Count(rows, hasEvent, CellOf, Levels.Count * width);
        GroupCounts Within(int cell, Func<int, bool> isPeer) =>
            new(
                sizes[cell],
                events[cell],
                sizes.Where((_, peer) => isPeer(peer)).Sum(),
                events.Where((_, peer) => isPeer(peer)).Sum()
            );

        return from cell in Enumerable.Range(0, sizes.Length)
               where sizes[cell] > 0 && GroupCounts.AreDeviations(sizes[cell], events[cell], deviations)
               let inRow = Within(cell, peer => peer / width == cell / width)
               let inColumn = Within(cell, peer => peer % width == cell % width)
               select new GroupCandidate(
                   Levels[cell / width].And(other.Levels[cell % width]),
                   inRow.LogPValue > inColumn.LogPValue ? inRow : inColumn
               );
    }

    private static (int[] Sizes, int[] Events) Count(int[] rows, Predicate<int> hasEvent, Func<int, int> levelOf, int levels)
    {
        (int[] sizes, int[] events) = (new int[levels], new int[levels]);
        foreach (int row in rows)
        {
            if (levelOf(row) is >= 0 and int level)
            {
                sizes[level]++;
                events[level] += hasEvent(row) ? 1 : 0;
            }
        }

        return (sizes, events);
    }
}
