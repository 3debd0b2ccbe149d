using System.Globalization;
using System.Xml.Linq;
using FsCheck.Xunit;

namespace Dtr.Reports.Tests;

/// <summary>Reads points back off the drawing by its tick labels, as a reader would.</summary>
public class ChartSvgTests
{
    [Theory]
    [InlineData(0, 1, false)]
    [InlineData(-250, 130, false)]
    [InlineData(0, 1e-13, false)]
    [InlineData(0.9999, 1e-5, false)]
    [InlineData(1.7e9, 100, false)]
    [InlineData(-3e18, 1e18, false)]
    [InlineData(0.02, 3, true)]
    [InlineData(1e-9, 1e3, true)]
    public void A_point_lies_where_the_axes_say_it_does(double origin, double step, bool logarithmic)
    {
        double[] values = [origin, origin + step, origin + (4 * step)];
        var axis = new ChartAxis("axis") { IsLogarithmic = logarithmic };
        double Scale(double value) => logarithmic ? Math.Log(value) : value;

        XElement svg = Draw(
            new Chart("", axis, axis, [new Dots(Pen.Reference, [.. values.Select(value => new Point(value, value))])])
        );

        foreach ((string anchor, string along, double drop) in new[] { ("middle", "x", 0), ("end", "y", 0.35 * 11) })
        {
            (double Value, double Pixel)[] ticks =
            [
                .. svg.Named("text")
                    .Where(text => (string)text.Attribute("text-anchor") == anchor && text.Value[0] != 'a')
                    .Select(text =>
                        (Scale(double.Parse(text.Value, CultureInfo.InvariantCulture)), (double)text.Attribute(along) - drop)
                    ),
            ];
            Assert.InRange(ticks.Length, 2, 12);
            double Pixel(double value) =>
                double.Lerp(ticks[0].Pixel, ticks[^1].Pixel, (value - ticks[0].Value) / (ticks[^1].Value - ticks[0].Value));
            Assert.All(ticks, tick => Assert.Equal(Pixel(tick.Value), tick.Pixel, 0.3));
            Assert.Equal(values.Length, svg.Named("circle").Count());
            Assert.All(values.Zip(svg.Named("circle")), dot =>
                Assert.Equal(Pixel(Scale(dot.First)), (double)dot.Second.Attribute("c" + along), 0.5)
            );
        }
    }

    [Fact]
    public void Categories_run_from_the_top_and_each_has_its_marker_beside_it()
    {
        var names = new ChartAxis("") { Categories = ["first", "second"] };

        XElement svg = Draw(
            new Chart("", new ChartAxis(""), names, [new Whiskers(Pen.Reference, [new(0, 5), new(1, 9)], IsHorizontal: true)])
        );

        double[] labels =
        [
            .. names.Categories.Select(name => (double)svg.Named("text").Single(text => text.Value == name).Attribute("y")),
        ];
        Assert.True(labels[0] < labels[1]);
        Assert.All(labels.Zip(svg.Named("circle")), row => Assert.Equal(row.First, (double)row.Second.Attribute("cy"), 5.0));
    }

    [Fact]
    public void A_name_that_looks_like_a_subscript_is_drawn_whole()
    {
        XElement svg = Draw(
            new Chart("", new ChartAxis("x_{1}^{2} <b>"), new ChartAxis(""), [new Dots(Pen.Reference, [new(1, 1)])])
        );

        Assert.Contains("x_{1}^{2} <b>", svg.Named("text").Select(text => text.Value));
    }

    [Fact]
    public void Gaps_and_a_band_below_zero_on_a_logarithmic_axis_give_finite_coordinates()
    {
        var curve = new Curve(
            Pen.Reference,
            [new(0, 1, -1, 3), new(1, 9, 8, 10), new(2, double.NaN), new(3, 5, 0, double.PositiveInfinity)],
            true
        );

        XElement svg = Draw(new Chart("", new ChartAxis(""), new ChartAxis("") { IsLogarithmic = true }, [curve]));

        Assert.Equal(3, svg.Named("circle").Count());
        Assert.DoesNotMatch("NaN|Infinity", svg.ToString());
    }

    [Property(Replay = "(9,11)", MaxTest = 200)]
    public void Data_of_any_size_and_spread_are_drawn_inside_the_frame(int seed)
    {
        var random = new Random(seed);
        double[] Values()
        {
            double spread = random.Next(5) == 0 ? 0 : Math.Pow(10, random.Next(-150, 150));
            double centre = Math.Max(spread, 1e-150) * random.Next(-9, 10) * Math.Pow(10, random.Next(18));
            return [.. Enumerable.Range(0, 4).Select(_ => centre + (spread * random.NextDouble()))];
        }

        Point[] points = [.. Values().Zip(Values(), (x, y) => new Point(x, y))];

        XElement svg = Draw(new Chart("", new ChartAxis("x"), new ChartAxis("y"), [new Dots(Pen.Reference, points)]));

        Assert.Equal(4, svg.Named("circle").Count());
        Assert.All(svg.Named("circle"), dot => Assert.InRange((double)dot.Attribute("cx"), 0, (double)svg.Attribute("width")));
        Assert.All(svg.Named("circle"), dot => Assert.InRange((double)dot.Attribute("cy"), 0, (double)svg.Attribute("height")));
    }

    private static XElement Draw(Chart chart) => Pages.Parse(ChartSvg.Draw(chart, 420).ToString());
}
