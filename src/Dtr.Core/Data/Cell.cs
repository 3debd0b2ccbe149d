namespace Dtr.Core;

/// <summary>One value: a number (logicals are 0 and 1), text, or missing.</summary>
internal readonly record struct Cell(double Number, string? Text)
{
    public static Cell Missing => new(double.NaN, null);

    public bool IsMissing => Text is null && double.IsNaN(Number);

    public static implicit operator Cell(double number) => new(number, null);

    public static Cell Of(string? text) => new(double.NaN, text);

    public static Cell Of(bool truth) => new(truth ? 1.0 : 0.0, null);

    /// <summary>The value as one of another kind, or null for text that spells none. Missing stays missing.</summary>
    public Cell? As(ColumnKind kind, ColumnKind ownKind)
    {
        if (IsMissing || (kind == ColumnKind.Text) == (Text is not null))
        {
            return this;
        }

        if (Text is null)
        {
            return Of(Label(ownKind));
        }

        if (Numerals.TryParse(Text, out double number))
        {
            return number;
        }

        return bool.TryParse(Text, out bool truth) ? Of(truth) : null;
    }

    /// <summary>The value as the name of an option or level.</summary>
    public string Label(ColumnKind kind) =>
        Text ?? (kind == ColumnKind.Logical ? (Number == 0 ? "FALSE" : "TRUE") : Numerals.Exact(Number));
}
