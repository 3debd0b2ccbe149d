namespace Dtr.Reports;

/// <summary>What every drawing has in common.</summary>
internal static class Svg
{
    public const double FontSize = 12;

    /// <summary>A generous guess, since the reader's fonts are not known.</summary>
    public static double Measure(string text, double fontSize = FontSize) => 0.6 * fontSize * TextWidth.Of(TerminalText.Safe(text));

    /// <summary>The text, cut if need be to fit <paramref name="pixels"/>.</summary>
    public static string Fit(string text, double pixels) => TextWidth.Shorten(TerminalText.Safe(text), Math.Max(2, (int)(pixels / Measure("0"))));

    public static Markup Frame(double width, double height, string description, Markup content) =>
        Markup.Of($"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{description}\" width=\"{width}\" height=\"{height}\" ")
            .Add($"viewBox=\"0 0 {width} {height}\" font-family=\"system-ui, Helvetica, Arial, sans-serif\" font-size=\"{FontSize}\" ")
            .Add($"fill=\"{Pen.Ink}\">{content}</svg>");
}
