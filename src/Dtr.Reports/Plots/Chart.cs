using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What a plot shows, in the data's own units. <see cref="ChartSvg"/> draws it.</summary>
internal sealed record Chart(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<Layer> Layers)
{
    /// <summary>What the reader needs to know of this plot alone.</summary>
    public string Remark { get; init; } = "";

    /// <summary>The method that it is about, where each has a plot of its own.</summary>
    public Method? Method { get; init; }

    /// <summary>Whether it has a named row for each item, and so needs room for the names.</summary>
    public bool IsWide => Y.Categories.Count > 0;

    public bool HasData => Layers.Any(layer => layer is not Guide && layer.Extent().Any(point => point.IsFinite));
}

/// <summary>An axis. It spans the data, and anything in <see cref="Includes"/>.</summary>
internal sealed record ChartAxis(string Title)
{
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether ticks show sizes without their sign, for a histogram that is mirrored.</summary>
    public bool IsMirrored { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on; a vertical axis lists them from the top.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    public IReadOnlyList<double> Includes { get; init; } = [];
}

internal readonly record struct Point(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);
}

/// <summary>A value at a position, with an interval whose ends are NaN when there is none.</summary>
internal readonly record struct Reading(double Position, double Value, double Lower = double.NaN, double Upper = double.NaN)
{
    public bool HasInterval => double.IsFinite(Lower) && double.IsFinite(Upper);
}

internal readonly record struct Bar(double From, double To, double Height);

internal abstract record Layer(Pen Pen)
{
    /// <summary>The points that the axes must span.</summary>
    public abstract IEnumerable<Point> Extent();
}

/// <summary>A line through readings, in a band where they have intervals.</summary>
internal sealed record Curve(Pen Pen, IReadOnlyList<Reading> Readings, bool HasMarkers = false) : Layer(Pen)
{
    public override IEnumerable<Point> Extent() =>
        Readings.SelectMany(each =>
            (Point[])[new(each.Position, each.Value), new(each.Position, each.Lower), new(each.Position, each.Upper)]
        );
}

/// <summary>Markers with their intervals, which run along the axis that has no categories.</summary>
internal sealed record Whiskers(Pen Pen, IReadOnlyList<Reading> Readings, bool IsHorizontal) : Layer(Pen)
{
    /// <summary>How far off its category one of several layers is drawn, so that they do not hide each other.</summary>
    public static double Shift(int place, int layers) => (place - ((layers - 1) / 2.0)) * 0.6 / layers;

    public Point At(double position, double value) => IsHorizontal ? new(value, position) : new(position, value);

    public override IEnumerable<Point> Extent() =>
        Readings.SelectMany(each =>
            (Point[])[At(each.Position, each.Value), At(each.Position, each.Lower), At(each.Position, each.Upper)]
        );
}

internal sealed record Dots(Pen Pen, IReadOnlyList<Point> Points) : Layer(Pen)
{
    public override IEnumerable<Point> Extent() => Points;
}

/// <summary>A histogram. One that others overlap is drawn as a shaded outline.</summary>
internal sealed record Bars(Pen Pen, IReadOnlyList<Bar> Bins, bool IsOutline = false) : Layer(Pen)
{
    public override IEnumerable<Point> Extent() => Bins.SelectMany(bin => (Point[])[new(bin.From, 0), new(bin.To, bin.Height)]);
}

/// <summary>A reference line right across the plot.</summary>
internal sealed record Guide(Pen Pen, double At, bool IsVertical, string Label = "") : Layer(Pen)
{
    public override IEnumerable<Point> Extent() => [IsVertical ? new(At, double.NaN) : new(double.NaN, At)];
}
