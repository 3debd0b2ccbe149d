namespace Dtr.Core;

/// <summary>What is known of one patient: covariates, and the treatments given so far. Whatever is not set is missing.</summary>
public sealed record History
{
    private History(ValueList<(string Name, Cell Value, ColumnKind Kind)> entries) => Entries = entries;

    /// <summary>A history with nothing in it.</summary>
    public static History Empty { get; } = new([]);

    internal ValueList<(string Name, Cell Value, ColumnKind Kind)> Entries { get; }

    /// <summary>This history with a number set; NaN is missing.</summary>
    public History With(string name, double value) => Set(name, value, ColumnKind.Number);

    /// <summary>This history with a label set, or a date such as 2024-01-31; an empty one is missing.</summary>
    public History With(string name, string value) =>
        Set(name, Cell.Of(string.IsNullOrWhiteSpace(value) ? null : value.Trim()), ColumnKind.Text);

    /// <summary>This history with a logical set.</summary>
    public History With(string name, bool value) => Set(name, Cell.Of(value), ColumnKind.Logical);

    /// <summary>This history with a date set.</summary>
    public History With(string name, DateOnly value) => With(name, value.ToDateTime(TimeOnly.MinValue));

    /// <summary>This history with a date and time set, as the clock showed it.</summary>
    public History With(string name, DateTime value) => With(name, TimeLabels.Of(Times.DaysOf(value), TimeKind.DateTime));

    /// <summary>This history with a duration or a time of day set.</summary>
    public History With(string name, TimeSpan value) => With(name, TimeLabels.Of(Times.DaysOf(value), TimeKind.Duration));

    private History Set(string name, Cell value, ColumnKind kind) =>
        new([.. Entries.Where(entry => entry.Name != name.Trim()), (name.Trim(), value, kind)]);
}
