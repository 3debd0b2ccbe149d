using OxyPlot;

namespace Dtr.Reports;

/// <summary>The names of a chart's layers, in rows above it.</summary>
internal static class ChartLegend
{
    private const double Left = 6;
    private const double RowHeight = 17;
    private const double SampleWidth = 22;
    private const double Spacing = 12;

    /// <summary>Returns the height that it took.</summary>
    public static double Draw(SvgCanvas canvas, IEnumerable<Layer> layers, double width)
    {
        var at = new ScreenPoint(width, 2 - (RowHeight / 2));
        foreach (Layer layer in layers.Where(layer => layer.Pen.Name.Length > 0).DistinctBy(layer => layer.Pen.Name))
        {
            string name = Svg.Fit(layer.Pen.Name, width - SampleWidth - Spacing);
            double needed = SampleWidth + 4 + Svg.Measure(name, Svg.SmallFontSize);
            at = at.X + needed > width ? new ScreenPoint(Left, at.Y + RowHeight) : at;
            DrawSample(canvas, layer, at);
            canvas.Content.Add(
                $"<text x=\"{at.X + SampleWidth + 4}\" y=\"{at.Y + 4}\" font-size=\"{Svg.SmallFontSize}\">{name}</text>"
            );
            at += new ScreenVector(needed + Spacing, 0);
        }

        return at.Y + (RowHeight / 2) + 2;
    }

    private static void DrawSample(SvgCanvas canvas, Layer layer, ScreenPoint left)
    {
        OxyColor colour = ChartSvg.Colour(layer.Pen);
        const EdgeRenderingMode Edges = EdgeRenderingMode.Automatic;
        if (layer is Bars { IsOutline: false })
        {
            canvas.DrawRectangle(new OxyRect(left.X + 8, left.Y - 5, SampleWidth - 8, 10), colour, OxyColors.Undefined, 0, Edges);
        }
        else if (layer is Curve or Bars or Guide)
        {
            double[]? dashes = ChartSvg.Dashes(layer.Pen);
            canvas.DrawLine(
                [left, left + new ScreenVector(SampleWidth, 0)],
                colour,
                layer is Guide ? 1 : 1.8,
                Edges,
                dashes,
                LineJoin.Miter
            );
        }

        if (layer is Whiskers or Dots or Curve { HasMarkers: true })
        {
            (MarkerType type, double size, OxyColor fill) = ChartSvg.Marker(layer.Pen);
            canvas.DrawMarker(
                left + new ScreenVector(layer is Curve ? SampleWidth / 2 : SampleWidth - 5, 0),
                type,
                null,
                size,
                fill,
                colour,
                1,
                Edges
            );
        }
    }
}
