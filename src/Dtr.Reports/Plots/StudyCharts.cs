using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of one cell of a study.</summary>
internal static class StudyCharts
{
    /// <summary>How many interquartile ranges beyond the quartiles are drawn, so that a few wild estimates do not flatten the rest.</summary>
    private const double Reach = 3;

    /// <summary>The sampling distribution of each coefficient, the methods laid over each other.</summary>
    public static IEnumerable<Chart> Distributions(Study study, StudyCell cell) =>
        Enumerable
            .Range(0, cell.Methods[0].Contrast.Count)
            .Where(j => cell.Methods.Any(method => method.Contrast[j].FirstEstimates.Count > 0))
            .Select(j => Distribution(study, cell, j));

    private static Chart Distribution(Study study, StudyCell cell, int j)
    {
        (Method Method, double[] Sorted)[] samples =
        [
            .. cell
                .Methods.Select(method => (method.Method, Sorted: method.Contrast[j].FirstEstimates.Order().ToArray()))
                .Where(each => each.Sorted.Length > 0),
        ];
        (double Least, double Greatest)[] ranges = [.. samples.Select(sample => Bulk(sample.Sorted))];
        int bins = Math.Clamp((int)Math.Sqrt(samples.Max(sample => sample.Sorted.Length)), 8, 40);
        var histogram = Histogram.Covering(ranges.Min(range => range.Least), ranges.Max(range => range.Greatest), bins);
        CoefficientSummary coefficient = cell.Methods[0].Contrast[j];
        Layer[] layers =
        [
            .. samples.Select(each => new Bars(
                Pen.Of(each.Method),
                histogram.Of(each.Sorted, 1 / (each.Sorted.Length * histogram.Width)),
                IsOutline: true
            )),
            .. coefficient.Truth.Select(truth => new Guide(new Pen(Pen.Ink, "Truth"), truth, IsVertical: true)).AsEnumerable(),
        ];
        string[] beyond =
        [
            .. samples
                .Select(each =>
                    (each.Method, Count: each.Sorted.Count(value => value < histogram.Start || value > histogram.End))
                )
                .Where(each => each.Count > 0)
                .Select(each => $"{Digits.Whole(each.Count)} for {each.Method.Short()}"),
        ];
        return new Chart(
            StudyWording.Coefficient(study, coefficient),
            new ChartAxis("Estimate"),
            new ChartAxis("Density"),
            layers
        )
        {
            Remark = beyond.Length == 0 ? "" : $"Estimates beyond the axis: {string.Join(", ", beyond)}.",
        };
    }

    private static (double Least, double Greatest) Bulk(double[] sorted)
    {
        (double lower, double upper) = (sorted[sorted.Length / 4], sorted[3 * sorted.Length / 4]);
        return (Math.Max(sorted[0], lower - (Reach * (upper - lower))), Math.Min(sorted[^1], upper + (Reach * (upper - lower))));
    }
}
