using Dtr.Core;

namespace Dtr.IO;

/// <summary>The cells that stand for a missing value in one column.</summary>
internal sealed class MissingTokens
{
    private readonly string[] tokens;
    private readonly double[] codes;

    private MissingTokens(IEnumerable<string> named, bool hasUsual)
    {
        HasUsual = hasUsual;
        string[] own = [.. named.Select(token => token.Trim())];
        tokens = hasUsual ? [.. MissingWords.Usual, .. own] : own;
        codes = [.. own.Select(token => Numerals.TryParse(token, out double code) ? code : double.NaN).Where(double.IsFinite)];
    }

    public static MissingTokens Usual { get; } = new([], hasUsual: true);

    /// <summary>Whether NA and its like count, as they do until <c>--na</c> replaces them.</summary>
    public bool HasUsual { get; }

    public bool HasCodes => codes.Length > 0;

    public bool IsEmpty => tokens.Length == 0;

    /// <param name="column">The column's name.</param>
    /// <param name="options">What the user has named.</param>
    /// <param name="withUsual">False for a format that marks its own missing values.</param>
    public static MissingTokens For(string column, DataFileOptions options, bool withUsual = true)
    {
        IEnumerable<string> own = options
            .MissingCodes.Where(code => code.Column.HasValue && NamedColumns.IsSame(column, code.Column.Value))
            .Select(code => code.Text);
        if (options.KeepsAsText(column))
        {
            return new MissingTokens(own, hasUsual: false);
        }

        IEnumerable<string> common = options.MissingCodes.Where(code => !code.Column.HasValue).Select(code => code.Text);
        return new MissingTokens(
            [.. options.MissingTokens.Or([]), .. common, .. own],
            withUsual && !options.MissingTokens.HasValue
        );
    }

    /// <summary>Among labels only the exact token counts, since Na may be sodium; among numbers letter case is ignored.</summary>
    public bool Contains(string cell, bool amongLabels) =>
        tokens.Contains(cell, amongLabels ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase)
        || (HasUsual && MissingWords.IsTagged(cell));

    /// <summary>Whether a number is a code such as -99, however many decimals it was written with.</summary>
    public bool IsCode(double number) => HasCodes && codes.AsSpan().Contains(number);
}
