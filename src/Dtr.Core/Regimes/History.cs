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

    /// <summary>This history with a label set; an empty one is missing.</summary>
    public History With(string name, string value) =>
        Set(name, Cell.Of(string.IsNullOrWhiteSpace(value) ? null : value.Trim()), ColumnKind.Text);

    /// <summary>This history with a logical set.</summary>
    public History With(string name, bool value) => Set(name, Cell.Of(value), ColumnKind.Logical);

    private History Set(string name, Cell value, ColumnKind kind) =>
        new([.. Entries.Where(entry => entry.Name != name.Trim()), (name.Trim(), value, kind)]);
}
