using System.Globalization;
using OxyPlot;

namespace Dtr.Reports;

/// <summary>
/// Receives OxyPlot's drawing as SVG. Its own exporter writes inline styles, which the page's policy forbids, and clip paths whose
/// identifiers collide when a page has several plots. Nothing needs clipping here, since the axes span whatever is drawn.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    private const string WordJoiner = "\u2060";

    public Markup Content { get; } = new();

    /// <summary>Keeps OxyPlot from reading <c>_{</c> and <c>^{</c> in a user's name as a subscript or a superscript.</summary>
    public static string Literal(string text) => TerminalText.Safe(text).Replace("{", WordJoiner + "{", StringComparison.Ordinal);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 1 && stroke.IsVisible())
        {
            Content.Add($"<path d=\"{Path(points)}\" fill=\"none\"{Stroke(stroke, thickness, dashArray)}/>");
        }
    }

    public override void DrawLineSegments(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 1 && stroke.IsVisible())
        {
            Content.Add($"<path d=\"{string.Concat(points.Chunk(2).Select(Path))}\"{Stroke(stroke, thickness, dashArray)}/>");
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 2 && (fill.IsVisible() || (stroke.IsVisible() && thickness > 0)))
        {
            Content.Add($"<path d=\"{Path(points)}Z\"{Paint("fill", fill)}{Stroke(stroke, thickness, dashArray)}/>");
        }
    }

    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) => DrawEllipses([rect], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawEllipses(
        IList<OxyRect> rectangles,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        Content.Add($"<g{Paint("fill", fill)}{Stroke(stroke, thickness, null)}>");
        foreach (OxyRect box in rectangles)
        {
            Content.Add($"<circle cx=\"{box.Center.X}\" cy=\"{box.Center.Y}\" r=\"{box.Width / 2}\"/>");
        }

        Content.Add($"</g>");
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Right => "end",
            _ => "middle",
        };
        double drop =
            fontSize
            * verticalAlignment switch
            {
                VerticalAlignment.Top => 0.9,
                VerticalAlignment.Bottom => -0.3,
                _ => 0.35,
            };
        Markup? turn = rotate == 0 ? null : Markup.Of($" transform=\"rotate({rotate} {p.X} {p.Y})\"");
        string shown = text.Replace(WordJoiner + "{", "{", StringComparison.Ordinal);
        Content.Add($"<text x=\"{p.X}\" y=\"{p.Y + drop}\" text-anchor=\"{anchor}\" font-size=\"{fontSize}\"");
        Content.Add($"{Paint("fill", fill)}{turn}>{shown}</text>");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Svg.Measure(text, fontSize), 1.2 * fontSize);

    protected override void SetClip(OxyRect clippingRectangle) { }

    protected override void ResetClip() { }

    private static string Path(IEnumerable<ScreenPoint> points) =>
        "M" + string.Join(' ', points.Select(point => $"{Markup.Coordinate(point.X)},{Markup.Coordinate(point.Y)}"));

    private static Markup Paint(string attribute, OxyColor colour)
    {
        if (!colour.IsVisible())
        {
            return Markup.Of($" {attribute}=\"none\"");
        }

        Markup paint = Markup.Of($" {attribute}=\"#{Convert.ToHexStringLower([colour.R, colour.G, colour.B])}\"");
        return colour.A == byte.MaxValue
            ? paint
            : paint.Add($" {attribute}-opacity=\"{(colour.A / 255.0).ToString("0.##", CultureInfo.InvariantCulture)}\"");
    }

    private static Markup? Stroke(OxyColor colour, double thickness, double[]? dashes)
    {
        if (!colour.IsVisible() || thickness <= 0)
        {
            return null;
        }

        Markup stroke = Paint("stroke", colour).Add($" stroke-width=\"{thickness}\"");
        return dashes is not { Length: > 0 }
            ? stroke
            : stroke.Add($" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => Markup.Coordinate(dash * thickness)))}\"");
    }
}
