using System.Globalization;
using System.Text;

namespace Dtr.Reports;

/// <summary>Measures text in a terminal's columns, where an East Asian character or an emoji takes two and an accent none.</summary>
internal static class TextWidth
{
    public static int Of(string text) => IsPlain(text) ? text.Length : Characters(text).Sum(OfCharacter);

    public static string PadRight(string text, int width) => text + new string(' ', Math.Max(0, width - Of(text)));

    public static string PadLeft(string text, int width) => new string(' ', Math.Max(0, width - Of(text))) + text;

    /// <summary>Breaks at spaces, and inside a word only when it is longer than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        if (Of(text) <= width)
        {
            return [text];
        }

        List<string> lines = [];
        foreach (string word in text.Split(' '))
        {
            if (lines.Count > 0 && Of(lines[^1]) + 1 + Of(word) <= width)
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.AddRange(Chop(word, width));
            }
        }

        return lines;
    }

    /// <summary>Cuts the middle out of a long name, since related names tend to differ at one of their ends.</summary>
    public static string Shorten(string text, int width)
    {
        if (Of(text) <= width)
        {
            return text;
        }

        int room = width - 1;
        List<string> characters = [.. Characters(text)];
        IEnumerable<string> head = Leading(characters, room - (room / 2));
        IEnumerable<string> tail = Leading(Enumerable.Reverse(characters), room / 2).Reverse();
        return string.Concat(head) + "…" + string.Concat(tail);
    }

    private static IEnumerable<string> Leading(IEnumerable<string> characters, int width) =>
        characters.TakeWhile(character => (width -= OfCharacter(character)) >= 0);

    private static IEnumerable<string> Chop(string word, int width)
    {
        var piece = new StringBuilder();
        int used = 0;
        foreach (string character in Characters(word))
        {
            if (used > 0 && used + OfCharacter(character) > width)
            {
                yield return piece.ToString();
                piece.Clear();
                used = 0;
            }

            piece.Append(character);
            used += OfCharacter(character);
        }

        yield return piece.ToString();
    }

    private static bool IsPlain(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private static IEnumerable<string> Characters(string text)
    {
        TextElementEnumerator elements = StringInfo.GetTextElementEnumerator(text);
        while (elements.MoveNext())
        {
            yield return elements.GetTextElement();
        }
    }

    private static int OfCharacter(string character)
    {
        Rune first = character.EnumerateRunes().First();
        if (
            Rune.GetUnicodeCategory(first)
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.EnclosingMark
                or UnicodeCategory.Format
        )
        {
            return 0;
        }

        const char EmojiPresentation = '\uFE0F';
        return IsWide(first.Value) || character.Contains(EmojiPresentation) ? 2 : 1;
    }

    private static bool IsWide(int code) =>
        code
            is (>= 0x1100 and <= 0x115F)
                or (>= 0x2E80 and <= 0x303E)
                or (>= 0x3041 and <= 0xA4CF)
                or (>= 0xA960 and <= 0xA97F)
                or (>= 0xAC00 and <= 0xD7A3)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0xFE30 and <= 0xFE6F)
                or (>= 0xFF01 and <= 0xFF60)
                or (>= 0xFFE0 and <= 0xFFE6)
                or 0x2705
                or 0x274C
                or 0x2B50
                or (>= 0x1F1E6 and <= 0x1F64F)
                or (>= 0x1F680 and <= 0x1F6FF)
                or (>= 0x1F7E0 and <= 0x1F7F0)
                or (>= 0x1F900 and <= 0x1FAFF)
                or (>= 0x20000 and <= 0x3FFFD);
}
