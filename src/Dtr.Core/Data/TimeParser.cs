using System.Globalization;
using System.Xml;

namespace Dtr.Core;

/// <summary>
/// Reads dates, times and durations as spreadsheets and statistics programs write them. The framework's parser will not do:
/// it guesses the order of day and month, fills gaps from today's date, and takes 1.5 for a date.
/// </summary>
internal ref struct TimeParser(ReadOnlySpan<char> text)
{
    private const int Shortest = 4;
    private const int Longest = 48;

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames[..12];

    private ReadOnlySpan<char> rest = text;

    public static TimeSpelling Read(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < Shortest or > Longest)
        {
            return default;
        }

        return new TimeParser(cell).Moment() ?? new TimeParser(cell).Length() ?? IsoDuration(cell);
    }

    /// <summary>
    /// The days of text that can be read in only one way, and is of the same sort as <paramref name="wanted"/>; otherwise NaN.
    /// </summary>
    public static double Unambiguous(ReadOnlySpan<char> cell, TimeKind wanted)
    {
        TimeSpelling spelling = Read(cell);
        if (spelling.HasShortYear || spelling.Kind.IsMoment() != wanted.IsMoment())
        {
            return double.NaN;
        }

        double dayFirst = spelling.Days(DateOrder.DayMonthYear);
        double monthFirst = spelling.Days(DateOrder.MonthDayYear);
        return double.IsNaN(dayFirst) ? monthFirst
            : double.IsNaN(monthFirst) || monthFirst == dayFirst ? dayFirst
            : double.NaN;
    }

    /// <summary>PT36H15M, as Strict Open XML stores a duration.</summary>
    private static TimeSpelling IsoDuration(ReadOnlySpan<char> cell)
    {
        if (!cell.StartsWith("PT") || cell[^1] is not ('H' or 'M' or 'S'))
        {
            return default;
        }

        try
        {
            return new TimeSpelling(TimeKind.Duration, (long)Math.Round(XmlConvert.ToTimeSpan(cell.ToString()).TotalMilliseconds));
        }
        catch (Exception exception) when (exception is FormatException or OverflowException)
        {
            return default;
        }
    }

    /// <summary>A date, then perhaps a time of day and a zone.</summary>
    private TimeSpelling? Moment()
    {
        if (Date() is not { } date)
        {
            return null;
        }

        if (!rest.IsEmpty)
        {
            if (!(Skip("T") || Skip(", ") || Skip(" ") || Skip(":")) || Clock() is not (< TimeSpan.MillisecondsPerDay and long time))
            {
                return null;
            }

            long? offset = rest.IsEmpty ? null : Zone();
            date = date with { Kind = TimeKind.DateTime, Milliseconds = time - (offset ?? 0), HasZone = offset is not null };
        }

        // Excel's day zero, on which it puts a time of day that has no date.
        return !rest.IsEmpty ? null
            : date.Fields == (1899, 12, 31) ? new TimeSpelling(TimeKind.Time, date.Milliseconds)
            : date;
    }

    private TimeSpelling? Date()
    {
        if (Field() is not { } first)
        {
            return null;
        }

        char mark = Separator();
        if (Field() is not { } second)
        {
            return null;
        }

        bool sameMarks = Separator() == mark;
        if (Field() is not { IsMonth: false } third)
        {
            return null;
        }

        var date = new TimeSpelling(TimeKind.Date, 0) { Fields = (first.Value, second.Value, third.Value) };
        bool numeric = !first.IsMonth && !second.IsMonth;
        if (second.Digits > 2 || (first.IsMonth && second.IsMonth) || (numeric && (!sameMarks || mark == ' ')))
        {
            return null;
        }

        if (first.Digits == 4 && third.Digits <= 2)
        {
            return date with { OwnOrder = DateOrder.YearMonthDay };
        }

        // 1.2.10 and 5-5-10 are more often codes than dates.
        bool isCode = numeric && mark != '/' && third.Digits == 2 && first.Digits + second.Digits < 4;
        if (first.Digits > 2 || third.Digits is not (2 or 4) || isCode)
        {
            return null;
        }

        return date with
        {
            OwnOrder =
                numeric ? null
                : first.IsMonth ? DateOrder.MonthDayYear
                : DateOrder.DayMonthYear,
            HasShortYear = third.Digits == 2,
            MayStartWithYear = third.Digits == 2 && first.Digits == 2,
        };
    }

    /// <summary>14:30, -36:15:00, .NET's 1.12:15:00 or pandas' 1 days 12:15:00.</summary>
    private TimeSpelling? Length()
    {
        bool negative = Skip("-");
        ReadOnlySpan<char> start = rest;
        int days = Digits(out int digits);
        bool dotted = digits > 0 && rest.Count(':') == 2 && Skip(".");
        bool worded = !dotted && digits > 0 && (Skip(" days") || Skip(" day"));
        if (worded)
        {
            _ = Skip(",");
            _ = Skip(" +") || Skip(" ");
        }
        else if (!dotted)
        {
            rest = start;
            days = 0;
        }

        if (Clock() is not long time || !rest.IsEmpty)
        {
            return null;
        }

        // In "-1 days +23:00:00" the sign belongs to the days alone.
        long whole = days * TimeSpan.MillisecondsPerDay;
        long total = !negative ? whole + time : worded ? time - whole : -whole - time;
        bool isTimeOfDay = !worded && total is >= 0 and < TimeSpan.MillisecondsPerDay;
        return new TimeSpelling(isTimeOfDay ? TimeKind.Time : TimeKind.Duration, total);
    }

    /// <summary>The milliseconds in hours and minutes, with any seconds and any AM or PM.</summary>
    private long? Clock()
    {
        long hours = Digits(out int digits);
        if (digits == 0 || !Skip(":") || Sixtieths() is not int minutes)
        {
            return null;
        }

        double seconds = 0;
        if (Skip(":"))
        {
            if (Sixtieths() is not int whole)
            {
                return null;
            }

            seconds = whole + Fraction();
        }

        bool afternoon = Skip(" PM") || Skip("PM");
        if (afternoon || Skip(" AM") || Skip("AM"))
        {
            if (hours is < 1 or > 12)
            {
                return null;
            }

            hours = (hours % 12) + (afternoon ? 12 : 0);
        }

        return (((60 * hours) + minutes) * TimeSpan.MillisecondsPerMinute) + (long)Math.Round(1000 * seconds);
    }

    /// <summary>The milliseconds by which a zone is ahead of UTC. Other text is left unread.</summary>
    private long? Zone()
    {
        if (Skip("Z") || Skip(" UTC") || Skip(" GMT"))
        {
            return 0;
        }

        ReadOnlySpan<char> start = rest;
        _ = Skip(" ");
        int sign =
            Skip("+") ? 1
            : Skip("-") ? -1
            : 0;
        int number = Digits(out int digits);
        (int hours, int? minutes) = digits == 4 ? (number / 100, number % 100) : (number, Skip(":") ? Sixtieths() : 0);
        if (sign == 0 || digits is not (2 or 4) || hours > 14 || minutes is null or > 59)
        {
            rest = start;
            return null;
        }

        return sign * ((60 * hours) + minutes) * TimeSpan.MillisecondsPerMinute;
    }

    private (int Value, int Digits, bool IsMonth)? Field()
    {
        int number = Digits(out int digits);
        if (digits > 0)
        {
            return (number, digits, false);
        }

        int letters = 0;
        while (letters < rest.Length && char.IsAsciiLetter(rest[letters]))
        {
            letters++;
        }

        for (int month = 0; month < Months.Length && letters >= 3; month++)
        {
            if (Months[month].AsSpan().StartsWith(rest[..letters], StringComparison.OrdinalIgnoreCase))
            {
                rest = rest[letters..];
                return (month + 1, 0, true);
            }
        }

        return null;
    }

    /// <summary>The mark between two fields of a date; a space also for none, as in 31JAN2024.</summary>
    private char Separator()
    {
        char mark = rest is ['-' or '/' or '.', ..] ? rest[0] : ' ';
        rest = rest is ['-' or '/' or '.' or ',', ..] ? rest[1..] : rest;
        _ = Skip(" ");
        return mark;
    }

    private int? Sixtieths() => Digits(out int digits) is < 60 and int value && digits == 2 ? value : null;

    private double Fraction()
    {
        double fraction = 0;
        if (rest is ['.' or ',', >= '0' and <= '9', ..])
        {
            rest = rest[1..];
            for (double place = 0.1; rest is [>= '0' and <= '9', ..]; place /= 10)
            {
                fraction += place * (rest[0] - '0');
                rest = rest[1..];
            }
        }

        return fraction;
    }

    /// <summary>Takes up to six digits, which is enough for any field and cannot overflow.</summary>
    private int Digits(out int count)
    {
        int value = 0;
        for (count = 0; count < 6 && count < rest.Length && char.IsAsciiDigit(rest[count]); count++)
        {
            value = (10 * value) + (rest[count] - '0');
        }

        rest = rest[count..];
        return value;
    }

    private bool Skip(string expected)
    {
        bool found = rest.StartsWith(expected, StringComparison.OrdinalIgnoreCase);
        rest = found ? rest[expected.Length..] : rest;
        return found;
    }
}
