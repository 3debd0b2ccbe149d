using System.Text;

namespace Dtr.Reports;

/// <summary>What every drawing has in common.</summary>
internal static class Svg
{
    public const double FontSize = 12;

    public const double SmallFontSize = 11;

    /// <summary>How much wider bold text is.</summary>
    public const double Bold = 1.15;

    /// <summary>The reader's fonts are not known, so this allows for a wide one.</summary>
    public static double Measure(string text, double fontSize = FontSize) =>
        fontSize * TerminalText.Safe(text).EnumerateRunes().Sum(Advance);

    /// <summary>The text, cut if need be to fit <paramref name="pixels"/>.</summary>
    public static string Fit(string text, double pixels)
    {
        const double NarrowestGlyph = 0.3 * FontSize;
        string safe = TerminalText.Safe(text);
        int columns = Math.Max(2, (int)(pixels / NarrowestGlyph));
        string shown = TextWidth.Shorten(safe, columns);
        while (columns > 2 && Measure(shown) > pixels)
        {
            columns = Math.Min(columns, TextWidth.Of(shown)) - 1;
            shown = TextWidth.Shorten(safe, columns);
        }

        return shown;
    }

    public static Markup Frame(double width, double height, string description, Markup content) =>
        Markup
            .Of(
                $"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{description}\" width=\"{width}\" height=\"{height}\" "
            )
            .Add(
                $"viewBox=\"0 0 {width} {height}\" font-family=\"system-ui, Helvetica, Arial, sans-serif\" font-size=\"{FontSize}\" "
            )
            .Add($"fill=\"{Pen.Ink}\">{content}</svg>");

    /// <summary>A glyph's width as a share of the font size.</summary>
    private static double Advance(Rune glyph) =>
        glyph.Value switch
        {
            ' ' or '.' or ',' or ':' or ';' or '\'' or 'i' or 'j' or 'l' or 'I' or '/' or '\\' or '|' => 0.33,
            '(' or ')' or '[' or ']' or '-' or 'f' or 'r' or 't' or '!' => 0.41,
            'm' or 'M' or 'W' or '@' or '%' or '…' => 1,
            'w' or '<' or '>' or '=' or '+' or '^' or '~' or '&' or '#' => 0.84,
            >= 'A' and <= 'Z' => 0.74,
            < 128 => 0.63,
            _ => TextWidth.Of(glyph.ToString()) switch
            {
                0 => 0,
                1 => 0.75,
                _ => 1.25,
            },
        };
}
