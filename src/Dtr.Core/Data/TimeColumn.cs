namespace Dtr.Core;

/// <summary>Finds the text columns of dates, times or durations, and resolves their order of day and month, century and zone.</summary>
internal sealed class TimeColumn(Column column, bool holdsMoments, Func<int, string> describeRow)
{
    private const int SampleSize = 200;

    private static readonly DateOrder[] Orders = Enum.GetValues<DateOrder>();

    private readonly double[] days = new double[column.Length];
    private readonly List<(int Row, TimeSpelling Spelling)> unordered = [];
    private readonly List<Note> notes = [];
    private int? firstWithZone;
    private int? firstWithoutZone;
    private int? firstShortYear;
    private bool hasDurations;
    private bool hasOrderedLateDay;
    private int? firstOrdered;

    /// <summary>The table with <see cref="Column.Times"/> for each such column.</summary>
    public static Table Find(Table table, Maybe<DateOrder> order = default) =>
        table with
        {
            Columns = [.. table.Columns.Select(column => Find(column, order, table.DescribeRow))],
        };

    private static Column Find(Column column, Maybe<DateOrder> order, Func<int, string> describeRow) =>
        column is { Kind: ColumnKind.Text, IsSurelyLabels: false, Times: null }
            ? column with
            {
                FindTimes = () => TimesOf(column, order, describeRow),
            }
            : column;

    private static Times? TimesOf(Column column, Maybe<DateOrder> order, Func<int, string> describeRow)
    {
        List<string> sample = Sample(column.Texts);
        List<string> times = sample.FindAll(text => TimeParser.Read(text).Kind != TimeKind.None);

        // An end date may be "ongoing" for most patients; and titres such as 1:16 and 1:32 are not times.
        bool mostly = 2 * times.Count > sample.Count || 2 * times.Distinct().Count() > sample.Distinct().Count();
        if (!mostly || times.TrueForAll(text => text is ['1', ':', _, _]))
        {
            return null;
        }

        bool holdsMoments = 2 * times.Count(text => TimeParser.Read(text).Kind.IsMoment()) >= times.Count;
        return new TimeColumn(column, holdsMoments, describeRow).Read(order);
    }

    /// <summary>Cells from all along the column.</summary>
    private static List<string> Sample(string?[] texts)
    {
        List<string> sample = [];
        int stride = Math.Max(1, texts.Length / SampleSize);
        for (int row = 0; row < texts.Length; row += texts[row] is null ? 1 : stride)
        {
            if (texts[row] is { } text)
            {
                sample.Add(text);
            }
        }

        return sample;
    }

    private Times Read(Maybe<DateOrder> asked)
    {
        string?[] texts = column.Texts;
        for (int row = 0; row < days.Length; row++)
        {
            days[row] = Take(row, TimeParser.Read(texts[row]));
        }

        string? reason = SettleOrder(asked) ?? SettleCentury() ?? SettleZones();
        TimeKind kind =
            !holdsMoments ? (hasDurations ? TimeKind.Duration : TimeKind.Time)
            : Array.Exists(days, day => day > Math.Floor(day)) ? TimeKind.DateTime
            : TimeKind.Date;
        return new Times(kind, days) { Fault = Column.FaultIn(column.Name, reason), Notes = [.. notes] };
    }

    private double Take(int row, TimeSpelling spelling)
    {
        if (spelling.Kind == TimeKind.None || spelling.Kind.IsMoment() != holdsMoments)
        {
            return double.NaN;
        }

        hasDurations |= spelling.Kind == TimeKind.Duration;
        firstShortYear ??= spelling.HasShortYear ? row : null;
        firstWithZone ??= spelling.HasZone ? row : null;
        firstWithoutZone ??= spelling is { Kind: TimeKind.DateTime, HasZone: false } ? row : null;
        if (spelling.NeedsOrder)
        {
            unordered.Add((row, spelling));
            return double.NaN;
        }

        if (spelling.OwnOrder is { } order)
        {
            firstOrdered ??= row;
            hasOrderedLateDay = hasOrderedLateDay || spelling.Arrange(order).Day > 12;
        }

        return spelling.Days(default);
    }

    /// <summary>
    /// Takes the user's order, or else the only one that makes a date of every cell. Gives the reason when there is none.
    /// </summary>
    private string? SettleOrder(Maybe<DateOrder> asked)
    {
        // A cell that is no date in any order is a bad value, and says nothing about the others.
        unordered.RemoveAll(cell => IsNoDate(cell.Spelling));
        if (unordered.Count == 0)
        {
            return null;
        }

        DateOrder[] possible = Array.FindAll(Orders, order => asked.Or(order) == order && FirstMisfit(order) is null);
        if (possible.Length == 0)
        {
            return asked.HasValue
                ? $"has {Show(FirstMisfit(asked.Value)!.Value)}, which is no date in the order that --date-order gives. "
                    + "Correct one of them."
                : $"mixes orders of day and month: {Show(FirstMisfit(DateOrder.MonthDayYear)!.Value)} and "
                    + $"{Show(FirstMisfit(DateOrder.DayMonthYear)!.Value)}. Write the dates all one way, such as 2024-01-31.";
        }

        foreach ((int row, TimeSpelling spelling) in unordered)
        {
            days[row] = spelling.Days(possible[0]);
            for (int other = 1; other < possible.Length; other++)
            {
                if (spelling.Days(possible[other]) != days[row])
                {
                    return $"has {Show(row)}, which could be {TimeLabels.Of(days[row], TimeKind.Date)} or "
                        + $"{TimeLabels.Of(spelling.Days(possible[other]), TimeKind.Date)}. Say which with "
                        + $"{string.Join(" or ", possible.Select(order => "--date-order " + order.Key()))}, or write dates as 2024-01-31.";
                }
            }
        }

        WarnIfHalfConverted(possible[0]);
        return null;
    }

    private static bool IsNoDate(TimeSpelling spelling) => Array.TrueForAll(Orders, order => double.IsNaN(spelling.Days(order)));

    private int? FirstMisfit(DateOrder order) =>
        unordered.FindIndex(cell => double.IsNaN(cell.Spelling.Days(order))) is >= 0 and int place ? unordered[place].Row : null;

    /// <summary>A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text.</summary>
    private void WarnIfHalfConverted(DateOrder order)
    {
        if (firstOrdered is int row && !hasOrderedLateDay && unordered.TrueForAll(cell => cell.Spelling.Arrange(order).Day > 12))
        {
            notes.Add(
                Note.Warning(
                    $"Column '{column.Name}' writes days up to the 12th as {Show(row)}, and later ones as {Show(unordered[0].Row)}. "
                        + "A spreadsheet may have swapped day and month in the former. Check them against their source."
                )
            );
        }
    }

    private string? SettleCentury()
    {
        if (firstShortYear is not int row)
        {
            return null;
        }

        const int First = TimeSpelling.FirstShortYear;
        double early = Times.DaysOf(new DateTime(First + 10, 1, 1));
        double late = Times.DaysOf(new DateTime(First + 90, 1, 1));
        if (Array.Exists(days, day => day < early) && Array.Exists(days, day => day >= late))
        {
            return $"has years of two digits, such as {Show(row)}, and some could be in either century. Write all four digits.";
        }

        notes.Add(
            Note.Info(
                $"Column '{column.Name}' has years of two digits, such as {Show(row)}. They were read as {First} to {First + 99}."
            )
        );
        return null;
    }

    private string? SettleZones()
    {
        if (firstWithZone is not int zoned)
        {
            return null;
        }

        notes.Add(Note.Info($"Column '{column.Name}' has time zones, as in {Show(zoned)}, so its times were converted to UTC."));
        return firstWithoutZone is int plain
            ? $"mixes times with a zone and without: {Show(zoned)} and {Show(plain)}. Write them all one way."
            : null;
    }

    private string Show(int row) => $"'{column.Texts[row]}' ({describeRow(row)})";
}
