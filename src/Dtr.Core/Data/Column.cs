namespace Dtr.Core;

/// <summary>What a <see cref="Column"/> holds.</summary>
public enum ColumnKind
{
    /// <summary>Numbers.</summary>
    Number,

    /// <summary>True or false.</summary>
    Logical,

    /// <summary>Labels: a factor in a formula.</summary>
    Text,
}

/// <summary>A named, immutable column with one value for each patient.</summary>
public sealed record Column
{
    /// <summary>Takes the array without copying it. Logicals are 0 and 1, and NaN is missing.</summary>
    internal Column(string name, ColumnKind kind, double[] numbers) => (Name, Kind, Numbers) = (name, kind, numbers);

    /// <summary>Takes the array without copying it. The texts are trimmed and not empty, and null is missing.</summary>
    internal Column(string name, string?[] texts) => (Name, Kind, Texts) = (name, ColumnKind.Text, texts);

    /// <summary>The name that formulas use.</summary>
    public string Name { get; internal init; }

    /// <summary>What the column holds.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The number of patients.</summary>
    public int Length => Kind == ColumnKind.Text ? Texts.Length : Numbers.Length;

    internal double[] Numbers { get; } = [];

    internal string?[] Texts { get; } = [];

    /// <summary>Why the column cannot be read, raised only when a model uses it.</summary>
    internal Problem? Fault { get; init; }

    /// <summary>What the reader assumed about the column, noted only when a model uses it.</summary>
    internal ValueList<Note> Notes { get; init; } = [];

    internal Cell this[int row] => Kind == ColumnKind.Text ? Cell.Of(Texts[row]) : Numbers[row];

    /// <summary>A column of numbers, with NaN for missing.</summary>
    public static Column OfNumbers(string name, IEnumerable<double> values) => new(name.Trim(), ColumnKind.Number, [.. values]);

    /// <summary>A column of true and false.</summary>
    public static Column OfLogicals(string name, IEnumerable<bool> values) =>
        new(name.Trim(), ColumnKind.Logical, [.. values.Select(value => value ? 1.0 : 0.0)]);

    /// <summary>A column of labels. Spaces around them are trimmed, and an empty one is missing.</summary>
    public static Column OfTexts(string name, IEnumerable<string> values) =>
        new(name.Trim(), [.. values.Select(value => string.IsNullOrWhiteSpace(value) ? null : value.Trim())]);

    /// <summary>The number in a row counted from 0: 1 or 0 for a logical, NaN for a missing value or text.</summary>
    public double NumberAt(int row) => this[row].Number;

    /// <summary>The value in a row counted from 0, as text; empty when it is missing.</summary>
    public string TextAt(int row) => this[row].IsMissing ? "" : this[row].Label(Kind);

    /// <inheritdoc />
    public bool Equals(Column? other) =>
        other is not null
        && Name == other.Name
        && Kind == other.Kind
        && Numbers.AsSpan().SequenceEqual(other.Numbers)
        && Texts.SequenceEqual(other.Texts);

    /// <inheritdoc />
    public override int GetHashCode() => HashCode.Combine(Name, Kind, Length);

    /// <summary>The value in a row as one of another kind; missing for text that spells none.</summary>
    internal Cell ValueAs(ColumnKind kind, int row) => kind == Kind ? this[row] : this[row].As(kind, Kind) ?? Cell.Missing;

    internal Column Take(int[] rows) =>
        Kind == ColumnKind.Text
            ? new Column(Name, Array.ConvertAll(rows, row => Texts[row])) { Fault = Fault, Notes = Notes }
            : new Column(Name, Kind, Array.ConvertAll(rows, row => Numbers[row])) { Fault = Fault, Notes = Notes };
}
