namespace Dtr.Core;

/// <summary>The order of the numbers in a date such as 03/04/2024.</summary>
public enum DateOrder
{
    /// <summary>31/01/2024: <c>dmy</c>.</summary>
    DayMonthYear,

    /// <summary>01/31/2024: <c>mdy</c>.</summary>
    MonthDayYear,

    /// <summary>24/01/31: <c>ymd</c>.</summary>
    YearMonthDay,
}
