using System.Globalization;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Collects .NET values into a column.</summary>
internal sealed class ObjectColumn(string name)
{
    private readonly List<Cell> cells = [];
    private readonly List<(int Row, double Days)> times = [];
    private readonly HashSet<TimeKind> timeKinds = [];
    private bool hasNumbers;
    private bool hasLogicals;
    private Problem? fault;

    public int Length => cells.Count;

    public void Add(object? value) => cells.Add(CellOf(value));

    public Column Finish()
    {
        ColumnKind kind = hasLogicals && !hasNumbers ? ColumnKind.Logical : ColumnKind.Number;
        Column column = cells.Exists(cell => cell.Text is not null)
            ? new Column(name.Trim(), [.. cells.Select(cell => cell.IsMissing ? null : cell.Label(kind))])
            : new Column(name.Trim(), kind, [.. cells.Select(cell => cell.Number)]);
        return column with { Fault = fault, Times = FinishTimes() };
    }

    /// <summary>Null unless every value is of one sort: dates, or else times and durations.</summary>
    private Times? FinishTimes()
    {
        if (timeKinds.Select(kind => kind.IsMoment()).Distinct().Count() != 1 || times.Count < cells.Count(cell => !cell.IsMissing))
        {
            return null;
        }

        double[] days = Vectors.Filled(Length, double.NaN);
        times.ForEach(time => days[time.Row] = time.Days);
        return new Times(timeKinds.Max(), days);
    }

    /// <summary>A saved regime may have a date's round-trip spelling as a label, so that stays its text.</summary>
    private Cell TimeOf(IFormattable value, string format, double days, TimeKind kind)
    {
        times.Add((Length, days));
        timeKinds.Add(kind == TimeKind.DateTime && double.IsInteger(days) ? TimeKind.Date : kind);
        return Cell.Of(value.ToString(format, CultureInfo.InvariantCulture));
    }

    private Cell CellOf(object? value)
    {
        switch (value)
        {
            case null or DBNull:
                return Cell.Missing;
            case bool truth:
                hasLogicals = true;
                return Cell.Of(truth);
            case double or int or long or short or sbyte or uint or ulong or ushort or byte:
                hasNumbers = true;
                return Convert.ToDouble(value, CultureInfo.InvariantCulture);
            case float or decimal or Half:
                // Through its text, so that 0.1f is the 0.1 that a model names and not 0.10000000149.
                hasNumbers = true;
                return double.Parse(
                    ((IFormattable)value).ToString(null, CultureInfo.InvariantCulture),
                    CultureInfo.InvariantCulture
                );
            case DateOnly date:
                return TimeOf(date, "O", Times.DaysOf(date.ToDateTime(TimeOnly.MinValue)), TimeKind.Date);
            case DateTime moment:
                return TimeOf(moment, "O", Times.DaysOf(moment), TimeKind.DateTime);
            case DateTimeOffset moment:
                return TimeOf(moment, "O", Times.DaysOf(moment.UtcDateTime), TimeKind.DateTime);
            case TimeOnly time:
                return TimeOf(time, "O", Times.DaysOf(time.ToTimeSpan()), TimeKind.Time);
            case TimeSpan span:
                return TimeOf(span, "c", Times.DaysOf(span), TimeKind.Duration);
            case string or char or Enum or Guid:
                return LabelOf(value.ToString()!);
            default:
                return Unwrap(value);
        }
    }

    private static Cell LabelOf(string text) => Cell.Of(string.IsNullOrWhiteSpace(text) ? null : Accents.Compose(text.Trim()));

    /// <summary>Optional values and F#'s simple unions are recognised by their shape, so that no reference to F# is needed.</summary>
    private Cell Unwrap(object value)
    {
        Type type = value.GetType();
        if (type.Name is "FSharpOption`1" or "FSharpValueOption`1" or "Maybe`1")
        {
            bool absent =
                type.GetProperty("HasValue")?.GetValue(value) is false
                || (type.IsValueType && type.GetProperty("IsNone")?.GetValue(value) is true);
            return absent ? Cell.Missing : CellOf(type.GetProperty("Value")?.GetValue(value));
        }

        if (
            type.GetNestedType("Tags") is { } tags
            && type.GetProperty("Tag")?.GetValue(value) is int tag
            && Array.Find(tags.GetFields(), field => tag.Equals(field.GetValue(null))) is { } named
            && type.GetProperty(named.Name) is not null
        )
        {
            return LabelOf(named.Name);
        }

        fault ??= new Problem(
            ProblemKind.Data,
            $"Column '{name}' holds a {type.Name} in row {Length + 1}. Give it as a number, a bool, a string, a date or an enum."
        );
        return Cell.Missing;
    }
}
