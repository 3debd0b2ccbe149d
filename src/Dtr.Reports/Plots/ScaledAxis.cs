using System.Globalization;
using Dtr.Core;
using OxyPlot;
using OxyPlot.Axes;

namespace Dtr.Reports;

/// <summary>An axis fitted to its data, with ticks that read well at any scale. It is linear in <see cref="Place"/>.</summary>
internal sealed class ScaledAxis : LinearAxis
{
    private const double Margin = 0.04;
    private const double CategoryRoom = 175;

    /// <summary>A range narrower than this share of its size is rounding noise, and is widened.</summary>
    private const double NarrowestRange = 1e-10;

    private readonly ChartAxis axis;

    public ScaledAxis(ChartAxis axis, AxisPosition position, double length, IEnumerable<double> values)
    {
        (this.axis, Position) = (axis, position);
        string title = axis.IsLogarithmic ? $"{axis.Title} (log scale)" : axis.Title;
        Title = axis.Title.Length == 0 ? null : SvgCanvas.Literal(Svg.Fit(title, IsVertical() ? 1.25 * length : length));
        SetLook();
        (Minimum, Maximum) =
            axis.Categories.Count > 0 ? (-0.5, axis.Categories.Count - 0.5) : Span([.. values.Concat(axis.Includes)]);
        if (axis.Categories.Count > 0 && IsVertical())
        {
            (StartPosition, EndPosition, TextColor) = (1, 0, TitleColor);
        }

        int digits = 2 + Digits.Common(Minimum, Maximum);
        double longest = Math.Max(Svg.Measure(Numerals.Rounded(Minimum, digits)), Svg.Measure(Numerals.Rounded(Maximum, digits)));
        IntervalLength = IsVertical() ? 28 : Math.Max(42, longest + 12);
        LabelFormatter = Label;
    }

    /// <summary>Where a value lies along the axis. What a logarithmic axis cannot show goes to its lower end.</summary>
    public double Place(double value) =>
        !axis.IsLogarithmic ? value
        : value <= 0 ? Minimum
        : Math.Log10(value);

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        base.GetTickValues(out _, out IList<double> even, out _);
        majorLabelValues = majorTickValues =
            axis.Categories.Count > 0 ? CategoryTicks()
            : axis.IsLogarithmic ? LogarithmicTicks()
            : even;
        minorTickValues = [];
    }

    private void SetLook()
    {
        ClipTitle = false;
        TitleColor = OxyColor.Parse(Pen.Ink);
        TitleFontSize = Svg.FontSize;
        AxisTitleDistance = IsVertical() ? 7 : 5;
        TextColor = OxyColor.Parse(Pen.Soft);
        FontSize = Svg.SmallFontSize;
        TickStyle = TickStyle.None;
        AxisTickToLabelDistance = 4;
        MajorGridlineStyle = LineStyle.Solid;
        MajorGridlineColor = OxyColor.Parse(Pen.Faint);
    }

    private (double Least, double Greatest) Span(double[] values)
    {
        double[] places =
        [
            .. values.Where(value => double.IsFinite(value) && (value > 0 || !axis.IsLogarithmic)).Select(Place).DefaultIfEmpty(),
        ];
        (double least, double greatest) = (places.Min(), places.Max());
        double size = Math.Max(Math.Abs(least), Math.Abs(greatest));
        double margin =
            greatest - least > NarrowestRange * size ? Margin * (greatest - least)
            : size == 0 ? 1
            : 0.1 * size;
        return (least - margin, greatest + margin);
    }

    private double[] CategoryTicks() => [.. Enumerable.Range(0, axis.Categories.Count).Select(place => (double)place)];

    private double[] LogarithmicTicks()
    {
        double decades = Maximum - Minimum;
        double[] leading = decades switch
        {
            < 0.8 => [1, 1.5, 2, 3, 4, 5, 7],
            < 2.7 => [1, 2, 5],
            < 4 => [1, 3],
            _ => [1],
        };
        int first = (int)Math.Floor(Minimum);
        return
        [
            .. Enumerable
                .Range(first, (int)decades + 2)
                .Where(power => power % (int)Math.Ceiling(decades / 8) == 0)
                .SelectMany(power => leading.Select(digit => power + Math.Log10(digit)))
                .Where(place => place >= Minimum && place <= Maximum),
        ];
    }

    private string Label(double place)
    {
        if (axis.Categories.Count > 0)
        {
            return SvgCanvas.Literal(Svg.Fit(axis.Categories[(int)Math.Round(place)], CategoryRoom));
        }

        double value = axis.IsLogarithmic ? Math.Pow(10, place) : Math.Round(place / ActualMajorStep) * ActualMajorStep;
        value = axis.IsMirrored ? Math.Abs(value) : value;
        bool huge = Math.Abs(value) >= 1e15 || (Math.Abs(value) >= 1e6 && (axis.IsLogarithmic || ActualMajorStep >= 1e6));
        return huge ? value.ToString("0.###########e0", CultureInfo.InvariantCulture) : Numerals.Rounded(value, 12);
    }
}
