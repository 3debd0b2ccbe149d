using System.Globalization;
using System.Text;

namespace Dtr.Reports;

/// <summary>
/// Builds HTML or SVG. The literal parts of a template are markup; every string put into it is escaped, so users' text stays text.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public static Markup Of(FormattableString template) => new Markup().Add(template);

    /// <summary>Adds a template whose holes hold text, coordinates or other markup.</summary>
    public Markup Add(FormattableString template)
    {
        text.AppendFormat(CultureInfo.InvariantCulture, template.Format, Array.ConvertAll(template.GetArguments(), Fill));
        return this;
    }

    /// <summary>Adds markup that is a constant of this program.</summary>
    public Markup AddConstant(string markup)
    {
        text.Append(markup);
        return this;
    }

    /// <summary>A tenth of a pixel is finer than any screen shows, and keeps the file small.</summary>
    public static string Coordinate(double value) => (Math.Round(value, 1) + 0.0).ToString("0.#", CultureInfo.InvariantCulture);

    public override string ToString() => text.ToString();

    private static object? Fill(object? hole) =>
        hole switch
        {
            Markup markup => markup.ToString(),
            double coordinate => Coordinate(coordinate),
            _ => Escape(Convert.ToString(hole, CultureInfo.InvariantCulture) ?? ""),
        };

    private static string Escape(string words) =>
        new StringBuilder(TerminalText.Safe(words))
            .Replace("&", "&amp;")
            .Replace("<", "&lt;")
            .Replace(">", "&gt;")
            .Replace("\"", "&quot;")
            .Replace("'", "&#39;")
            .ToString();
}
