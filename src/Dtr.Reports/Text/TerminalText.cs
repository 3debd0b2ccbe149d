using System.Globalization;
using System.Text;

namespace Dtr.Reports;

/// <summary>Keeps users' text from driving a terminal or reordering what is shown around it.</summary>
internal static class TerminalText
{
    /// <summary>The text on one line, with every control character, line break and direction override spelt out, as in \u001B.</summary>
    public static string Safe(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var safe = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i))
            {
                safe.Append(text, i++, 2);
            }
            else if (IsHazard(text[i]))
            {
                safe.Append(Spell(text[i]));
            }
            else
            {
                safe.Append(text[i]);
            }
        }

        return safe.ToString();
    }

    /// <summary>As <see cref="Safe"/>, for a message of several lines.</summary>
    public static string SafeLines(string text) =>
        string.Join('\n', text.Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n').Select(Safe));

    private static bool IsHazard(char character) =>
        char.IsControl(character)
        || char.IsSurrogate(character)
        || character is '\u061C' or '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u206F')
        || character is '\uFEFF' or (>= '\uFFF9' and <= '\uFFFB') or '\uFFFE' or '\uFFFF';

    private static string Spell(char character) =>
        character switch
        {
            '\n' => @"\n",
            '\r' => @"\r",
            '\t' => @"\t",
            _ => @"\u" + ((int)character).ToString("X4", CultureInfo.InvariantCulture),
        };
}
