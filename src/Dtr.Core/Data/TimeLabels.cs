using System.Globalization;

namespace Dtr.Core;

/// <summary>Writes dates, times and durations the same in every locale, and names their kinds.</summary>
internal static class TimeLabels
{
    private const double FirstDay = -719_162;
    private const double DayAfterLast = 2_932_897;

    /// <summary>Whether the kind is a place in the calendar rather than a length of time.</summary>
    public static bool IsMoment(this TimeKind kind) => kind is TimeKind.Date or TimeKind.DateTime;

    public static string Noun(this TimeKind kind) =>
        kind switch
        {
            TimeKind.Date => "date",
            TimeKind.DateTime => "date-time",
            TimeKind.Time => "time",
            TimeKind.Duration => "duration",
            _ => "number",
        };

    public static string Unit(this TimeKind kind) => kind.IsMoment() ? "days since 1970-01-01" : "days";

    public static string Example(this TimeKind kind) => kind.IsMoment() ? "'2024-01-31'" : "'14:30'";

    public static string Key(this DateOrder order) =>
        order switch
        {
            DateOrder.DayMonthYear => "dmy",
            DateOrder.MonthDayYear => "mdy",
            _ => "ymd",
        };

    /// <summary>Whether the days fall in the years 1 to 9999.</summary>
    public static bool IsInCalendar(double days) => days is >= FirstDay and < DayAfterLast;

    /// <summary>A time's label, or a plain number rounded for reading.</summary>
    public static string Rounded(double value, TimeKind kind, int digits = 4) =>
        kind == TimeKind.None ? Numerals.Rounded(value, digits) : Of(value, kind);

    /// <summary>2024-01-31, 2024-01-31 14:30:00 or 36:15:00, with milliseconds where there are any.</summary>
    public static string Of(double days, TimeKind kind)
    {
        days = kind == TimeKind.None ? days : Times.Snap(days);
        if (kind == TimeKind.None || !IsInCalendar(days))
        {
            return Numerals.Exact(days);
        }

        long milliseconds = (long)Math.Round(days * Times.MillisecondsPerDay);
        if (kind.IsMoment())
        {
            DateTime moment = DateTime.UnixEpoch.AddTicks(milliseconds * TimeSpan.TicksPerMillisecond);
            string format = moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF";
            return moment.ToString(format, CultureInfo.InvariantCulture);
        }

        (long hours, long rest) = Math.DivRem(Math.Abs(milliseconds), TimeSpan.MillisecondsPerHour);
        var withinHour = new TimeOnly(rest * TimeSpan.TicksPerMillisecond);
        return string.Create(CultureInfo.InvariantCulture, $"{(milliseconds < 0 ? "-" : "")}{hours:00}:{withinHour:mm:ss.FFF}");
    }
}
