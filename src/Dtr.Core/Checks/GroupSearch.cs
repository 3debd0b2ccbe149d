using MathNet.Numerics;

namespace Dtr.Core;

/// <summary>Some patients, told from the others by a condition in the model's language.</summary>
/// <param name="Condition">Holds for them.</param>
/// <param name="Opposite">Holds for the others.</param>
/// <param name="Holds">The condition, for a row of the table.</param>
internal sealed record PatientGroup(string Condition, string Opposite, Predicate<int> Holds);

/// <summary>Finds groups of patients in which something never happens, too large for that to be an accident.</summary>
internal sealed class GroupSearch
{
    private const int MostLevels = 10;
    private const int MostGroups = 6;

    /// <summary>The probability of finding a group where there is none.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>A threshold can stand anywhere, so it counts as this many tests.</summary>
    private const int TestsPerThreshold = 5;

    private readonly int[] rows;
    private readonly List<Categories> categories = [];
    private readonly List<(string Name, Func<int, double> Value)> measures = [];

    /// <param name="rows">The patients to search among.</param>
    /// <param name="columns">What a condition may read.</param>
    /// <param name="crossed">A column that a condition may read together with another: the previous treatment.</param>
    public GroupSearch(int[] rows, IReadOnlyList<Column> columns, Column? crossed)
    {
        this.rows = rows;
        List<Column> numeric = [];
        foreach (Column column in columns)
        {
            Categories? levels = Categories.Of(column, rows);
            categories.AddRange(levels is null ? [] : [levels]);
            numeric.AddRange(column.Kind == ColumnKind.Number && levels is not { Levels.Count: <= 2 } ? [column] : []);
        }

        measures.AddRange(numeric.Select(column => (Deparser.Name(column.Name), (Func<int, double>)column.NumberAt)));
        measures.AddRange(Changes(numeric));
        if (crossed is not null && Categories.Of(crossed, rows) is { } previous)
        {
            categories.AddRange([.. categories.Where(other => other.Name != previous.Name).Select(previous.Cross)]);
        }
    }

    /// <summary>The groups in which nobody is marked, the clearest first. Each is sought among the patients that the earlier ones leave.</summary>
    public List<PatientGroup> Without(Predicate<int> isMarked, Predicate<int>? among = null)
    {
        int[] left = among is null ? rows : Array.FindAll(rows, among);
        double level = FalseAlarm / Math.Max(1, categories.Sum(each => each.Levels.Count) + (TestsPerThreshold * measures.Count));
        List<PatientGroup> groups = [];
        while (groups.Count < MostGroups && Array.Exists(left, isMarked))
        {
            Candidate? best = categories
                .SelectMany(each => each.Candidates(left, isMarked))
                .Concat(measures.SelectMany(measure => Tails(measure.Name, measure.Value, left, isMarked)))
                .MinBy(candidate => (candidate.Size < left.Count(row => !isMarked(row)), candidate.LogProbability));

            // Once a pattern is plain, a small group that accounts for all that is left of it needs less proof.
            bool completes = groups.Count > 0 && best?.Size == left.Count(row => !isMarked(row));
            if (best is null || best.LogProbability > Math.Log(completes ? FalseAlarm : level))
            {
                break;
            }

            groups.Add(best.Group);
            left = Array.FindAll(left, row => !best.Group.Holds(row));
        }

        return groups;
    }

    /// <summary>Fisher's exact probability that all the marked fall among the others, and none in the group.</summary>
    private static double LogProbability(int group, int others, int marked) =>
        SpecialFunctions.BinomialLn(others, marked) - SpecialFunctions.BinomialLn(others + group, marked);

    /// <summary>A response is often defined by how far a measure has fallen from its first value, as qids_mid from qids_entry.</summary>
    private static IEnumerable<(string, Func<int, double>)> Changes(List<Column> numeric) =>
        from family in numeric.GroupBy(column => ColumnNames.Stem(column.Name))
        let first = family.First()
        let last = family.Last()
        where first != last && family.Key.Length > 0 && Array.TrueForAll(first.Numbers, value => !(value <= 0))
        select (
            $"{Deparser.Name(last.Name)}/{Deparser.Name(first.Name)}",
            (Func<int, double>)(row => last.Numbers[row] / first.Numbers[row])
        );

    private static IEnumerable<Candidate> Tails(string name, Func<int, double> value, int[] rows, Predicate<int> isMarked) =>
        new[] { Tail(name, value, 1, rows, isMarked), Tail(name, value, -1, rows, isMarked) }.OfType<Candidate>();

    /// <summary>
    /// The patients beyond the last marked one, above for a <paramref name="side"/> of 1 and below for -1. They are compared with
    /// as many just across the threshold, so that a propensity which only fades is not taken for a rule.
    /// </summary>
    private static Candidate? Tail(string name, Func<int, double> value, int side, int[] rows, Predicate<int> isMarked)
    {
        const int Smallest = 2;
        double edge = double.NegativeInfinity;
        foreach (int row in rows)
        {
            edge = isMarked(row) && side * value(row) > edge ? side * value(row) : edge;
        }

        double[] beyond = [.. rows.Select(row => side * value(row)).Where(own => own > edge)];
        if (beyond.Length < Smallest || !double.IsFinite(edge))
        {
            return null;
        }

        int[] inside = [.. rows.Where(row => side * value(row) <= edge)];
        bool isExact = Array.TrueForAll(inside, isMarked);
        int[] near = isExact ? inside : [.. inside.OrderByDescending(row => side * value(row)).Take(beyond.Length)];
        PatientGroup group =
            side > 0 ? Sides(name, value, edge, beyond.Min()).Above : Sides(name, value, -beyond.Min(), -edge).Below;
        return new Candidate(group, beyond.Length, LogProbability(beyond.Length, near.Length, near.Count(row => isMarked(row))));
    }

    /// <summary>The two sides of the roundest threshold that parts two neighbouring values.</summary>
    private static (PatientGroup Below, PatientGroup Above) Sides(string name, Func<int, double> value, double low, double high)
    {
        static int Digits(double number) => Numerals.Exact(number).Trim('-', '0', '.').Length;
        (double upper, double lower) = (Numerals.Roundest(low, high), -Numerals.Roundest(-high, -low));
        bool belongsBelow = Digits(lower) < Digits(upper);
        double threshold = belongsBelow ? lower : upper;
        string below = $"{name} {(belongsBelow ? "<=" : "<")} {Numerals.Exact(threshold)}";
        string above = $"{name} {(belongsBelow ? ">" : ">=")} {Numerals.Exact(threshold)}";
        return (
            new PatientGroup(below, above, row => belongsBelow ? value(row) <= threshold : value(row) < threshold),
            new PatientGroup(above, below, row => belongsBelow ? value(row) > threshold : value(row) >= threshold)
        );
    }

    private sealed record Candidate(PatientGroup Group, int Size, double LogProbability);

    /// <summary>A column with few values, or two crossed. <paramref name="LevelOf"/> gives a row's place among the levels, or -1.</summary>
    private sealed record Categories(string Name, List<(string Condition, string Opposite)> Levels, Func<int, int> LevelOf)
    {
        public static Categories? Of(Column column, int[] rows)
        {
            List<Cell> values =
            [
                .. rows.Select(row => column[row]).Where(cell => !cell.IsMissing).Distinct().Take(MostLevels + 1),
            ];
            string name = Deparser.Name(column.Name);
            string Is(Cell value) => $"{name} == {Deparser.Value(value, column.Kind)}";
            string IsNot(Cell value) =>
                values.Count == 2
                    ? Is(values.Single(other => other != value))
                    : $"{name} != {Deparser.Value(value, column.Kind)}";

            return values.Count is < 2 or > MostLevels
                ? null
                : new Categories(name, values.ConvertAll(value => (Is(value), IsNot(value))), row => values.IndexOf(column[row]));
        }

        public Categories Cross(Categories other) =>
            new(
                $"{Name}:{other.Name}",
                [
                    .. from own in Levels
                    from theirs in other.Levels
                    select ($"({own.Condition} & {theirs.Condition})", $"({own.Opposite} | {theirs.Opposite})"),
                ],
                row =>
                    LevelOf(row) is >= 0 and int own && other.LevelOf(row) is >= 0 and int theirs
                        ? (own * other.Levels.Count) + theirs
                        : -1
            );

        public IEnumerable<Candidate> Candidates(int[] rows, Predicate<int> isMarked)
        {
            (int[] sizes, int[] marked) = (new int[Levels.Count], new int[Levels.Count]);
            foreach (int row in rows)
            {
                if (LevelOf(row) is >= 0 and int level)
                {
                    sizes[level]++;
                    marked[level] += isMarked(row) ? 1 : 0;
                }
            }

            return from level in Enumerable.Range(0, Levels.Count)
                   where sizes[level] > 0 && marked[level] == 0
                   select new Candidate(
                       new PatientGroup(Levels[level].Condition, Levels[level].Opposite, row => LevelOf(row) == level),
                       sizes[level],
                       LogProbability(sizes[level], sizes.Sum() - sizes[level], marked.Sum())
                   );
        }
    }
}
