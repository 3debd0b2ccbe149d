using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a workbook's cell as a text file would have it.</summary>
internal static partial class SheetCell
{
    /// <summary>Past this, Excel's false 29 February 1900 would shift a count of days.</summary>
    private const int LongestTime = 59;

    private static readonly DateTime DayZero = new(1899, 12, 31);
    private static readonly DateTime DayZeroOf1904 = new(1904, 1, 1);

    /// <summary>Saved regimes may have these spellings as labels, so they must not change.</summary>
    public static string Text(object? value) =>
        value switch
        {
            double number => Numerals.Exact(number),
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>A cell shown as hours and minutes arrives as a date, counted from the workbook's day zero.</summary>
    public static object AsShown(DateTime moment, string? format)
    {
        DateTime zero = moment.Year < DayZeroOf1904.Year ? DayZero : DayZeroOf1904;
        bool isTime = moment.Date != DayZero && (moment - zero).TotalDays is >= 0 and < LongestTime;
        return isTime && format is not null && !DateParts().IsMatch(Literals().Replace(format, "")) ? moment - zero : moment;
    }

    [GeneratedRegex("\\[[^\\]]*\\]|\"[^\"]*\"|\\\\.")]
    private static partial Regex Literals();

    [GeneratedRegex("[dyDY]")]
    private static partial Regex DateParts();
}
