namespace Dtr.Core;

/// <summary>What one cell says of a date, time or duration, before its column has settled the order of day and month.</summary>
/// <param name="Kind">What it spells; <see cref="TimeKind.None"/> for any other text.</param>
/// <param name="Milliseconds">The time of day, less any offset from UTC; or the whole of a duration.</param>
internal readonly record struct TimeSpelling(TimeKind Kind, long Milliseconds)
{
    /// <summary>As in Excel, 29 is 2029 and 30 is 1930.</summary>
    public const int FirstShortYear = 1930;

    private static readonly int UnixEpoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>A date's three numbers as they were written, a month's name as its number.</summary>
    public (int First, int Second, int Third) Fields { get; init; }

    /// <summary>The order that the spelling itself shows, as 2024-01-31 and 31 Jan 2024 do.</summary>
    public DateOrder? OwnOrder { get; init; }

    public bool HasShortYear { get; init; }

    /// <summary>Whether the first number could be a year of two digits.</summary>
    public bool MayStartWithYear { get; init; }

    public bool HasZone { get; init; }

    public bool NeedsOrder => Kind.IsMoment() && OwnOrder is null;

    /// <summary>The value, taking <paramref name="order"/> where the spelling shows none. NaN if there is no such day.</summary>
    public double Days(DateOrder order)
    {
        if (!Kind.IsMoment())
        {
            return Kind == TimeKind.None ? double.NaN : Milliseconds / Times.MillisecondsPerDay;
        }

        (int year, int month, int day) = Arrange(OwnOrder ?? order);
        if (year is < 1 or > 9999 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return double.NaN;
        }

        long whole = new DateOnly(year, month, day).DayNumber - UnixEpoch;
        return ((whole * TimeSpan.MillisecondsPerDay) + Milliseconds) / Times.MillisecondsPerDay;
    }

    public (int Year, int Month, int Day) Arrange(DateOrder order)
    {
        (int year, int month, int day) = order switch
        {
            DateOrder.DayMonthYear => (Fields.Third, Fields.Second, Fields.First),
            DateOrder.MonthDayYear => (Fields.Third, Fields.First, Fields.Second),
            _ => OwnOrder is null && !MayStartWithYear ? default : Fields,
        };
        return (HasShortYear ? FirstShortYear + ((year + 100 - (FirstShortYear % 100)) % 100) : year, month, day);
    }
}
