using System.Runtime.CompilerServices;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Removes what nobody can see from a cell, and keeps a spreadsheet from running one.</summary>
internal static class CellText
{
    private const string FormulaStarts = "=+-@\uFF1D\uFF0B\uFF0D\uFF20";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsBlank(cell[0]))
        {
            cell = cell[1..];
        }

        while (!cell.IsEmpty && IsBlank(cell[^1]))
        {
            cell = cell[..^1];
        }

        return cell;
    }

    /// <summary>A cell as a label or a name. It undoes <see cref="Guard"/>.</summary>
    public static string Label(ReadOnlySpan<char> cell)
    {
        string text = (cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell).ToString();
        return Accents.Compose(text.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00A0', ' '));
    }

    /// <summary>Puts an apostrophe before text that a spreadsheet would take for a formula. A number such as -1 is not one.</summary>
    public static string Guard(string text) => LooksLikeFormula(text) && !Numerals.TryParse(text, out _) ? "'" + text : text;

    /// <summary>A cell short enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> cell) => Quoting.ForMessage(cell);

    private static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        Trim(text.TrimStart('\'')) is [char first, ..] && FormulaStarts.Contains(first, StringComparison.Ordinal);

    // Control characters count too: fixed-width exports pad with NUL, and DOS ended a file with Ctrl-Z.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBlank(char letter) =>
        letter <= ' ' || (letter > '~' && (char.IsWhiteSpace(letter) || letter is '\u200B' or '\u200E' or '\u200F' or '\uFEFF'));
}
