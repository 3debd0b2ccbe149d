namespace Dtr.Core;

/// <summary>Keeps a user's text as text in a command or a message.</summary>
internal static class Quoting
{
    /// <summary>A cell in quotes, short enough for a message.</summary>
    public static string ForMessage(ReadOnlySpan<char> cell) => cell.Length <= 40 ? $"'{cell}'" : $"'{cell[..40]}...'";

    /// <summary>One word for a POSIX shell, which between single quotes takes everything as text but the quote itself.</summary>
    public static string ForShell(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '+' or '_' or '.' or '/' or '=')
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
