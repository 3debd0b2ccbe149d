using System.Text.RegularExpressions;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Stata, SPSS and SAS store a date as a count from their own origin, and only its display format shows it to be one.</summary>
internal static partial class StatDates
{
    private const double SecondsPerDay = 86_400;

    /// <summary>From 1960-01-01 to 1970-01-01.</summary>
    private const double StataAndSasOrigin = 3_653;

    /// <summary>From 1582-10-14 to 1970-01-01.</summary>
    private const double SpssOrigin = 141_428;

    /// <summary>The months that began after a leap second.</summary>
    private static readonly (int Year, int Month)[] LeapSeconds =
    [
        (1972, 7), (1973, 1), (1974, 1), (1975, 1), (1976, 1), (1977, 1), (1978, 1), (1979, 1), (1980, 1),
        (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1), (1992, 7), (1993, 7),
        (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1),
    ];

    /// <summary>A column of dates or times if the format is one of theirs, and otherwise of numbers. It takes the array.</summary>
    public static Column Read(DataFormat file, string format, string name, double[] values) =>
        file switch
        {
            DataFormat.Stata => Stata(format.Replace("%-", "%"), name, values),
            DataFormat.Spss => Spss(Stem(format), name, values),
            _ => Sas(Stem(format), name, values),
        };

    /// <summary>A format's name without its width and decimals.</summary>
    private static string Stem(string format) => format.TrimEnd("0123456789.".ToCharArray()).ToUpperInvariant();

    private static Column Stata(string format, string name, double[] values)
    {
        switch (format)
        {
            case ['%', 'd', ..] or ['%', 't', 'd', ..]:
                return Convert(name, TimeKind.Date, values, 1, StataAndSasOrigin);

            // A time of day is stored as one on 1960-01-01, and shown without the date.
            case ['%', 't', 'c' or 'C', 'H' or 'h', ..] when !values.Any(value => value is < 0 or >= Times.MillisecondsPerDay):
                return Convert(name, TimeKind.Time, values, Times.MillisecondsPerDay, 0);
            case ['%', 't', 'c', ..]:
                return Convert(name, TimeKind.DateTime, values, Times.MillisecondsPerDay, StataAndSasOrigin);
            case ['%', 't', 'C', ..]:
                RemoveLeapSeconds(values);
                return Convert(name, TimeKind.DateTime, values, Times.MillisecondsPerDay, StataAndSasOrigin);
            case ['%', 't', 'w' or 'm' or 'q' or 'h' or 'b', ..]:
                Note note = Note.Info($"Column '{name}' is read as Stata stores it: as a count of {Periods(format[2])}, not as dates.");
                return new Column(name, ColumnKind.Number, values) { Notes = [note] };
            default:
                return new Column(name, ColumnKind.Number, values);
        }
    }

    private static string Periods(char letter) =>
        letter switch
        {
            'w' => "weeks since 1960",
            'm' => "months since 1960",
            'q' => "quarters since 1960",
            'h' => "half-years since 1960",
            _ => "business days",
        };

    private static Column Spss(string stem, string name, double[] values) =>
        stem switch
        {
            "DATE" or "ADATE" or "EDATE" or "JDATE" or "SDATE" or "MOYR" or "QYR" or "WKYR" =>
                Convert(name, TimeKind.Date, values, SecondsPerDay, SpssOrigin),
            "DATETIME" or "YMDHMS" => Convert(name, TimeKind.DateTime, values, SecondsPerDay, SpssOrigin),
            "TIME" => Convert(name, TimeKind.Time, values, SecondsPerDay, 0),
            "DTIME" or "MTIME" => Convert(name, TimeKind.Duration, values, SecondsPerDay, 0),
            _ => new Column(name, ColumnKind.Number, values),
        };

    private static Column Sas(string stem, string name, double[] values) =>
        SasDateTime().IsMatch(stem) ? Convert(name, TimeKind.DateTime, values, SecondsPerDay, StataAndSasOrigin)
        : SasDate().IsMatch(stem) ? Convert(name, TimeKind.Date, values, 1, StataAndSasOrigin)
        : SasTime().IsMatch(stem) ? Convert(name, TimeKind.Time, values, SecondsPerDay, 0)
        : new Column(name, ColumnKind.Number, values);

    /// <summary>A format may show less than is stored: a date can have a time in it, and a time can be longer than a day.</summary>
    private static Column Convert(string name, TimeKind kind, double[] values, double perDay, double origin)
    {
        for (int row = 0; row < values.Length; row++)
        {
            double days = values[row] = Times.Snap((values[row] - (origin * perDay)) / perDay);
            kind = kind switch
            {
                TimeKind.Date when days > Math.Floor(days) => TimeKind.DateTime,
                TimeKind.Time when days is < 0 or >= 1 => TimeKind.Duration,
                _ => kind,
            };
        }

        return Column.OfTimes(name, kind, values);
    }

    private static void RemoveLeapSeconds(double[] milliseconds)
    {
        foreach ((int year, int month) in LeapSeconds)
        {
            double midnight = (Times.DaysOf(new DateTime(year, month, 1)) + StataAndSasOrigin) * Times.MillisecondsPerDay;
            for (int row = 0; row < milliseconds.Length; row++)
            {
                milliseconds[row] -= milliseconds[row] >= midnight ? 1000 : 0;
            }
        }
    }

    [GeneratedRegex(
        "^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|([BE]|IS)8601(D[NTXZ]|LX)|NLDATM[A-Z]*|EURDFDT)$"
    )]
    private static partial Regex SasDateTime();

    [GeneratedRegex(
        "^(DATE|DAY|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH|MONYY|QTRR?|WEEKDAT[EX]|WEEKDAY|WEEK[UVW]|WORDDAT[EX]|YEAR|YYMON|YYWEEK[UVW]"
            + "|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|([BE]|IS)8601DA|NLDATE[A-Z]*|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)|MINGUO|NENGO)$"
    )]
    private static partial Regex SasDate();

    [GeneratedRegex("^(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|([BE]|IS)8601(T[MXZ]|LZ)|NLTIME|NLTIMAP)$")]
    private static partial Regex SasTime();
}
