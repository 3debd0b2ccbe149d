using Dtr.Core;

namespace Dtr.IO;

/// <summary>The cells that stand for a missing value.</summary>
internal sealed class MissingTokens
{
    private static readonly string[] Defaults = ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", ".", "NULL", "null", "#NULL!"];

    private readonly string[] tokens = Defaults;
    private readonly double[] codes = [];

    public MissingTokens(Maybe<ValueList<string>> asked)
    {
        AreDefault = !asked.HasValue;
        if (asked.HasValue)
        {
            tokens = [.. asked.Value.Select(token => token.Trim())];
            codes =
            [
                .. tokens.Select(token => Numerals.TryParse(token, out double code) ? code : double.NaN).Where(double.IsFinite),
            ];
        }
    }

    public bool AreDefault { get; }

    /// <summary>Among labels only the exact token counts, since Na may be sodium; among numbers letter case is ignored.</summary>
    public bool Contains(string cell, bool amongLabels)
    {
        foreach (string token in tokens)
        {
            if (token.Equals(cell, amongLabels ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a number is a code such as -99, however many decimals it was written with.</summary>
    public bool IsCode(double number) => codes.Length > 0 && codes.AsSpan().Contains(number);
}
