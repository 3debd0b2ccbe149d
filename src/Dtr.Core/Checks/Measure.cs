namespace Dtr.Core;

/// <summary>A number that each patient has, on which a protocol may have set a threshold.</summary>
internal sealed class Measure
{
    private readonly string text;
    private readonly ValueList<string> columns;
    private readonly Func<int, double> value;
    private readonly int[] ascending;

    private Measure(string text, ValueList<string> columns, Func<int, double> value, int[] rows)
    {
        (this.text, this.columns, this.value) = (text, columns, value);
        ascending = Array.FindAll(rows, row => double.IsFinite(value(row)));
        Array.Sort(Array.ConvertAll(ascending, row => value(row)), ascending);
    }

    public static Measure Of(Column column, int[] rows) =>
        new(Deparser.Name(column.Name), [column.Name], row => column.Numbers[row], rows);

    /// <summary>The ways that a response is defined from two readings: by the fall, and by the ratio if the first is positive.</summary>
    public static IEnumerable<Measure> Changes(Column first, Column last, int[] rows)
    {
        (string from, string to) = (Deparser.Name(first.Name), Deparser.Name(last.Name));
        if (Array.TrueForAll(first.Numbers, number => !(number <= 0)))
        {
            yield return new($"{to}/{from}", [first.Name, last.Name], row => last.Numbers[row] / first.Numbers[row], rows);
        }

        yield return new($"{from} - {to}", [first.Name, last.Name], row => first.Numbers[row] - last.Numbers[row], rows);
    }

    /// <summary>
    /// The patients beyond the threshold at which an event stops; null if it never does. They are compared with as many just across
    /// the threshold, unless everyone there has the event.
    /// </summary>
    /// <param name="side">1 for the high values, and -1 for the low.</param>
    /// <param name="among">The patients to consider.</param>
    /// <param name="hasEvent">Whether a patient had the event.</param>
    /// <param name="deviations">The share of the group that may have it all the same.</param>
    /// <param name="smallest">The fewest patients worth a test.</param>
    public GroupCandidate? Tail(int side, Predicate<int> among, Predicate<int> hasEvent, double deviations, int smallest)
    {
        List<(int Size, int Events)> cuts = Cuts(Inward(side, among), hasEvent, deviations).FindAll(cut => cut.Size >= smallest);
        if (cuts.Count == 0)
        {
            return null;
        }

        int[] rows = [.. Inward(side, among)];
        int allEvents = rows.Count(row => hasEvent(row));
        (int size, int events) = cuts.MaxBy(cut => new GroupCounts(cut.Size, cut.Events, rows.Length, allEvents).Gain);
        int compared = allEvents - events == rows.Length - size ? rows.Length : Math.Min(rows.Length, 2 * size);
        return new GroupCandidate(
            Beyond(side, value(rows[size - 1]), value(rows[size])),
            new GroupCounts(size, events, compared, rows.Take(compared).Count(row => hasEvent(row)))
        )
        {
            IsAbrupt = () =>
                Discontinuity.IsAt(size, Array.ConvertAll(rows, row => value(row)), Array.ConvertAll(rows, row => hasEvent(row))),
        };
    }

    /// <summary>The largest group without the event that is beyond a threshold of this measure and one of another.</summary>
    public GroupCandidate? Corner(
        int side,
        Measure other,
        int otherSide,
        Predicate<int> among,
        Predicate<int> hasEvent,
        int smallest
    )
    {
        // Going inward along this measure, each event pushes the other's threshold outward, past some of the patients so far.
        var beyond = new PriorityQueue<int, double>();
        double edge = double.NegativeInfinity;
        (int Size, double Edge) best = (0, edge);
        foreach (int row in Inward(side, among))
        {
            double own = otherSide * other.value(row);
            if (own > edge && hasEvent(row))
            {
                best = beyond.Count > best.Size ? (beyond.Count, edge) : best;
                edge = own;
                while (beyond.TryPeek(out _, out double least) && least <= edge)
                {
                    beyond.Dequeue();
                }
            }
            else if (own > edge)
            {
                beyond.Enqueue(row, own);
            }
        }

        return
            best.Size >= smallest
            && Tail(side, row => among(row) && otherSide * other.value(row) > best.Edge, hasEvent, 0, smallest) is { } first
            && other.Tail(otherSide, row => among(row) && first.Group.Holds(row), hasEvent, 0, smallest) is { } second
            ? new GroupCandidate(
                first.Group.And(second.Group),
                first.Counts.LogPValue > second.Counts.LogPValue ? first.Counts : second.Counts
            )
            {
                IsAbrupt = () => first.IsAbrupt() && second.IsAbrupt(),
            }
            : null;
    }

    private IEnumerable<int> Inward(int side, Predicate<int> among)
    {
        for (int place = 0; place < ascending.Length; place++)
        {
            int row = ascending[side > 0 ? ascending.Length - 1 - place : place];
            if (among(row))
            {
                yield return row;
            }
        }
    }

    /// <summary>Where a threshold could stand: before each value at which the event happens, while the events are still few.</summary>
    private List<(int Size, int Events)> Cuts(IEnumerable<int> rows, Predicate<int> hasEvent, double deviations)
    {
        const int EarlyDeviations = 4;
        List<(int Size, int Events)> cuts = [];
        (int size, int events, double current) = (0, 0, double.NaN);
        (int Size, int Events) beforeTies = (0, 0);
        foreach (int row in rows)
        {
            beforeTies = value(row) == current ? beforeTies : (size, events);
            current = value(row);
            size++;
            if (!hasEvent(row))
            {
                continue;
            }

            if (events++ == beforeTies.Events && GroupCounts.AreDeviations(beforeTies.Size, beforeTies.Events, deviations))
            {
                cuts.Add(beforeTies);
            }

            if (deviations == 0 || events > EarlyDeviations + (2 * deviations * size))
            {
                break;
            }
        }

        return cuts;
    }

    /// <summary>One side of the roundest threshold that parts the group's last value from the next.</summary>
    private PatientGroup Beyond(int side, double last, double next)
    {
        static int Digits(double number) => Numerals.Exact(number).Trim('-', '0', '.').Length;
        (double low, double high) = (Math.Min(last, next), Math.Max(last, next));
        (double upper, double lower) = (Numerals.Roundest(low, high), -Numerals.Roundest(-high, -low));
        bool belongsBelow = Digits(lower) < Digits(upper);
        double threshold = belongsBelow ? lower : upper;
        string below = $"{text} {(belongsBelow ? "<=" : "<")} {Numerals.Exact(threshold)}";
        string above = $"{text} {(belongsBelow ? ">" : ">=")} {Numerals.Exact(threshold)}";
        return side > 0
            ? new PatientGroup(above, below, row => belongsBelow ? value(row) > threshold : value(row) >= threshold, columns)
            : new PatientGroup(below, above, row => belongsBelow ? value(row) <= threshold : value(row) < threshold, columns);
    }
}
