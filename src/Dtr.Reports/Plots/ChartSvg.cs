using System.Globalization;
using System.Runtime.ExceptionServices;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dtr.Reports;

/// <summary>Draws a <see cref="Chart"/> with OxyPlot.</summary>
internal sealed class ChartSvg
{
    private const byte BandOpacity = 38;
    private const byte DotOpacity = 190;
    private const byte CrowdedDotOpacity = 105;
    private const int FewDots = 250;
    private const double LineWidth = 1.8;
    private const double RoomForLabels = 60;

    private readonly PlotModel model;
    private readonly ScaledAxis x;
    private readonly ScaledAxis y;
    private int guideLabels;

    private ChartSvg(Chart chart, double width, double height)
    {
        Point[] extent = [.. chart.Layers.SelectMany(layer => layer.Extent())];
        x = new ScaledAxis(chart.X, AxisPosition.Bottom, width - RoomForLabels, extent.Select(point => point.X));
        y = new ScaledAxis(chart.Y, AxisPosition.Left, height - RoomForLabels, extent.Select(point => point.Y));
        model = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            Padding = new OxyThickness(2, 2, 6, 2),
            PlotAreaBorderColor = OxyColor.Parse("#8b96a2"),
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Axes = { x, y },
        };
    }

    public static Markup Draw(Chart chart, double width)
    {
        double row = Math.Max(17, 9 * chart.Layers.OfType<Whiskers>().Count() + 2);
        double height = chart.IsWide ? 56 + (row * chart.Y.Categories.Count) : 230;
        var canvas = new SvgCanvas();
        double top = ChartLegend.Draw(canvas, chart.Layers, width);
        var drawing = new ChartSvg(chart, width, height);
        foreach (Layer layer in chart.Layers)
        {
            drawing.Add(layer);
        }

        drawing.Render(canvas, new OxyRect(0, top, width, height));
        return Svg.Frame(width, top + height, chart.Title, canvas.Content);
    }

    public static OxyColor Colour(Pen pen, byte opacity = byte.MaxValue) =>
        OxyColor.FromAColor(opacity, OxyColor.Parse(pen.Colour));

    public static double[]? Dashes(Pen pen) =>
        pen.Dash switch
        {
            Dash.Solid => null,
            Dash.Dashed => [4, 1.5],
            Dash.Dotted => [1.5, 2],
            _ => [5, 1.5, 1, 1.5],
        };

    public static (MarkerType Type, double Size, OxyColor Fill) Marker(Pen pen) =>
        pen.Shape switch
        {
            Shape.Square => (MarkerType.Square, 2.5, Colour(pen)),
            Shape.Triangle => (MarkerType.Triangle, 3, Colour(pen)),
            Shape.Diamond => (MarkerType.Diamond, 2.7, Colour(pen)),
            Shape.Ring => (MarkerType.Circle, 3.4, OxyColors.White),
            _ => (MarkerType.Circle, 2.8, Colour(pen)),
        };

    private void Render(SvgCanvas canvas, OxyRect area)
    {
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, area);

        // OxyPlot would otherwise draw the stack trace in place of the plot.
        if (model.GetLastPlotException() is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault);
        }
    }

    private DataPoint Place(double across, double up) => new(x.Place(across), y.Place(up));

    private DataPoint Place(Point point) => Place(point.X, point.Y);

    private void Add(Layer layer)
    {
        switch (layer)
        {
            case Curve curve:
                AddCurve(curve);
                break;
            case Whiskers whiskers:
                AddWhiskers(whiskers);
                break;
            case Dots dots:
                AddDots(dots);
                break;
            case Bars bars:
                AddBars(bars);
                break;
            case Guide guide:
                AddGuide(guide);
                break;
        }
    }

    private void AddCurve(Curve curve)
    {
        // A band stops wherever a reading has no interval.
        int gaps = 0;
        foreach (IGrouping<int, Reading> run in curve.Readings.GroupBy(each => each.HasInterval ? gaps : ++gaps))
        {
            Reading[] banded = [.. run.Where(each => each.HasInterval)];
            IEnumerable<DataPoint> lower = banded.Select(each => Place(each.Position, each.Lower));
            IEnumerable<DataPoint> upper = banded.Select(each => Place(each.Position, each.Upper));
            Shade(curve.Pen, [.. lower, .. upper.Reverse()]);
        }

        DataPoint[] points = [.. curve.Readings.Select(each => Place(each.Position, each.Value))];
        AddLine(curve.Pen, points, LineWidth);
        AddMarkers(curve.Pen, curve.HasMarkers ? points : []);
    }

    private void AddWhiskers(Whiskers whiskers)
    {
        foreach (Reading each in whiskers.Readings.Where(each => each.HasInterval))
        {
            DataPoint[] ends = [Place(whiskers.At(each.Position, each.Lower)), Place(whiskers.At(each.Position, each.Upper))];
            AddLine(whiskers.Pen with { Dash = Dash.Solid }, ends, LineWidth);
        }

        AddMarkers(whiskers.Pen, whiskers.Readings.Select(each => Place(whiskers.At(each.Position, each.Value))));
    }

    private void AddDots(Dots dots)
    {
        OxyColor colour = Colour(dots.Pen, dots.Points.Count > FewDots ? CrowdedDotOpacity : DotOpacity);
        var cloud = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = 1.8,
            MarkerFill = colour,
        };
        cloud.Points.AddRange(
            dots.Points.Where(point => point.IsFinite).Select(Place).Select(point => new ScatterPoint(point.X, point.Y))
        );
        model.Series.Add(cloud);
    }

    private void AddBars(Bars bars)
    {
        if (bars.IsOutline && bars.Bins.Count > 0)
        {
            IEnumerable<DataPoint> steps = bars.Bins.SelectMany(bin =>
                (DataPoint[])[Place(bin.From, bin.Height), Place(bin.To, bin.Height)]
            );
            DataPoint[] outline = [Place(bars.Bins[0].From, 0), .. steps, Place(bars.Bins[^1].To, 0)];
            Shade(bars.Pen, outline);
            AddLine(bars.Pen, outline, 1.3);
            return;
        }

        var series = new RectangleBarSeries
        {
            FillColor = Colour(bars.Pen),
            StrokeColor = OxyColors.White,
            StrokeThickness = 0.4,
            LabelFormatString = null,
        };
        foreach (Bar bin in bars.Bins.Where(bin => bin.Height != 0))
        {
            series.Items.Add(new RectangleBarItem(bin.From, 0, bin.To, bin.Height));
        }

        model.Series.Add(series);
    }

    private void AddGuide(Guide guide)
    {
        double at = (guide.IsVertical ? x : y).Place(guide.At);
        AddLine(
            guide.Pen,
            guide.IsVertical ? [new(at, y.Minimum), new(at, y.Maximum)] : [new(x.Minimum, at), new(x.Maximum, at)],
            1
        );
        if (guide.Label.Length == 0)
        {
            return;
        }

        // Curves cross a threshold at about 0, so its label starts at the far edge. Each steps inwards, to stay clear of the last.
        bool atTheTop = y.Maximum > -0.25 * y.Minimum;
        bool toTheLeft = at - x.Minimum > 0.7 * (x.Maximum - x.Minimum);
        model.Annotations.Add(
            new TextAnnotation
            {
                Text = SvgCanvas.Literal(guide.Label),
                TextPosition = new DataPoint(at, atTheTop ? y.Maximum : y.Minimum),
                Offset = new ScreenVector(toTheLeft ? -4 : 4, (atTheTop ? 13 : -13) * (guideLabels++ % 8)),
                TextHorizontalAlignment = toTheLeft ? HorizontalAlignment.Right : HorizontalAlignment.Left,
                TextVerticalAlignment = atTheTop ? VerticalAlignment.Top : VerticalAlignment.Bottom,
                TextColor = Colour(guide.Pen),
                Padding = new OxyThickness(1),
                Background = OxyColor.FromAColor(215, OxyColors.White),
                StrokeThickness = 0,
            }
        );
    }

    private void Shade(Pen pen, DataPoint[] outline)
    {
        var shade = new PolygonAnnotation
        {
            Fill = Colour(pen, BandOpacity),
            StrokeThickness = 0,
            Layer = AnnotationLayer.BelowSeries,
            MinimumSegmentLength = 0,
        };
        shade.Points.AddRange(outline);
        if (outline.Length > 2)
        {
            model.Annotations.Add(shade);
        }
    }

    private void AddLine(Pen pen, DataPoint[] points, double thickness)
    {
        var line = new LineSeries
        {
            Color = Colour(pen),
            Dashes = Dashes(pen),
            StrokeThickness = thickness,
            MinimumSegmentLength = 0,
        };
        line.Points.AddRange(points.Select(point => double.IsFinite(point.X + point.Y) ? point : DataPoint.Undefined));
        model.Series.Add(line);
    }

    private void AddMarkers(Pen pen, IEnumerable<DataPoint> points)
    {
        (MarkerType type, double size, OxyColor fill) = Marker(pen);
        var markers = new ScatterSeries
        {
            MarkerType = type,
            MarkerSize = size,
            MarkerFill = fill,
            MarkerStroke = Colour(pen),
            MarkerStrokeThickness = 1,
        };
        markers.Points.AddRange(
            points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => new ScatterPoint(point.X, point.Y))
        );
        model.Series.Add(markers);
    }
}
