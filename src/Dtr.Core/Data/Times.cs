namespace Dtr.Core;

/// <summary>What a number of days stands for.</summary>
internal enum TimeKind
{
    /// <summary>Nothing to do with time.</summary>
    None,

    /// <summary>Whole days since 1970-01-01, as in R.</summary>
    Date,

    /// <summary>Days since 1970-01-01 00:00, with a fraction.</summary>
    DateTime,

    /// <summary>A time of day, as a fraction of a day.</summary>
    Time,

    /// <summary>A length of time in days, which may be negative.</summary>
    Duration,
}

/// <summary>A column's cells as dates, times or durations. All count days, so that any two can be subtracted.</summary>
/// <param name="Kind">Which of them the cells are.</param>
/// <param name="Days">A number for each row; NaN where the cell is missing or is some other text.</param>
internal sealed record Times(TimeKind Kind, double[] Days)
{
    public const double MillisecondsPerDay = 86_400_000;

    /// <summary>Why the cells cannot be read as times, raised only when a model uses them so. They still serve as labels.</summary>
    public Problem? Fault { get; init; }

    /// <summary>What the reader assumed about them, noted only when a model uses them as times.</summary>
    public ValueList<Note> Notes { get; init; } = [];

    /// <summary>Rounds to the millisecond, so that one moment is one number whichever way it was stored.</summary>
    public static double Snap(double days) => Math.Round(days * MillisecondsPerDay) / MillisecondsPerDay;

    public static double DaysOf(DateTime moment) => DaysOf(moment - DateTime.UnixEpoch);

    public static double DaysOf(TimeSpan span) => Math.Round(span.TotalMilliseconds) / MillisecondsPerDay;
}
