using Dtr.Core;
using MathNet.Numerics.Distributions;

namespace Dtr.Reports;

/// <summary>Plots of one stage's residuals. Their size does not grow with the number of patients.</summary>
internal static class ResidualCharts
{
    /// <summary>The residuals at each extreme that are always drawn, since outliers are what one looks for.</summary>
    private const int Extremes = 12;

    private const int Quantiles = 120;
    private const int MostBins = 20;
    private const int FewestInBin = 25;

    public static Chart AgainstFitted(string title, Method method, StageDiagnostics stage, int usualDots) =>
        AgainstFitted(title, Pen.Of(method), stage.Fitted, stage.Residuals, usualDots);

    public static Chart NormalQuantiles(string title, Method method, StageDiagnostics stage) =>
        NormalQuantiles(title, Pen.Of(method), stage.Residuals);

    /// <summary>A patient whose residual is NaN, for being censored, is left out.</summary>
    public static Chart AgainstFitted(string title, Pen pen, double[] allFitted, double[] allResiduals, int usualDots)
    {
        double[] fitted = [.. allFitted.Where((_, patient) => !double.IsNaN(allResiduals[patient]))];
        double[] residuals = Array.FindAll(allResiduals, residual => !double.IsNaN(residual));
        Array.Sort(fitted, residuals);
        int count = fitted.Length;
        Point[] dots = [.. Drawn(residuals, usualDots).Select(i => new Point(fitted[i], residuals[i]))];
        Layer[] layers =
        [
            new Dots(pen with { Name = "" }, dots),
            new Guide(Pen.Reference, 0, IsVertical: false),
            new Curve(new Pen(Pen.Ink), BinnedMeans(fitted, residuals), HasMarkers: true),
        ];
        return new Chart(title, new ChartAxis("Fitted value"), new ChartAxis("Residual"), layers)
        {
            Remark =
                dots.Length == count
                    ? ""
                    : $"Drawn: {Digits.Whole(dots.Length)} of {Numerals.Count(count, "patient")}, with the most extreme. The means use all.",
        };
    }

    /// <summary>The residuals' quantiles against the normal's, with a line through the quartiles: R's qqnorm and qqline.</summary>
    public static Chart NormalQuantiles(string title, Pen pen, double[] residuals)
    {
        double[] sorted = Array.FindAll(residuals, double.IsFinite);
        Array.Sort(sorted);
        int count = sorted.Length;
        double offset = count <= 10 ? 0.375 : 0.5;
        double Score(int rank) => Normal.InvCDF(0, 1, (rank + 1 - offset) / (count + 1 - (2 * offset)));

        // Even steps in the normal score keep the tails in full and thin the crowded middle.
        IEnumerable<int> ranks =
            count <= Quantiles + (2 * Extremes)
                ? Enumerable.Range(0, count)
                : Enumerable
                    .Range(0, Quantiles)
                    .Select(i =>
                        Math.Min(count - 1, (int)(count * Normal.CDF(0, 1, Score(0) * (1 - (2.0 * i / (Quantiles - 1))))))
                    )
                    .Union(Tails(count))
                    .Order();
        Point[] dots = [.. ranks.Select(rank => new Point(Score(rank), sorted[rank]))];
        List<Layer> layers = [new Dots(pen with { Name = "" }, dots)];
        if (count > 1)
        {
            (double lower, double upper) = (Quantile(sorted, 0.25), Quantile(sorted, 0.75));
            double slope = (upper - lower) / (2 * Normal.InvCDF(0, 1, 0.75));
            Reading OnLine(double score) => new(score, ((lower + upper) / 2) + (slope * score));
            layers.Insert(0, new Curve(Pen.Reference, [OnLine(dots[0].X), OnLine(dots[^1].X)]));
        }

        return new Chart(title, new ChartAxis("Normal quantile"), new ChartAxis("Residual"), layers);
    }

    private static IEnumerable<int> Tails(int count) =>
        Enumerable.Range(0, Math.Min(Extremes, count)).SelectMany(i => (int[])[i, count - 1 - i]);

    private static double Quantile(double[] sorted, double share)
    {
        double rank = share * (sorted.Length - 1);
        int below = (int)rank;
        return sorted[below] + ((rank - below) * (sorted[below + 1] - sorted[below]));
    }

    /// <summary>The extremes, and even steps along the fitted values: a stratified sample, whatever order the file was in.</summary>
    private static IEnumerable<int> Drawn(double[] residuals, int usualDots)
    {
        int[] places = [.. Enumerable.Range(0, residuals.Length)];
        List<int> sample = Thinning.Evenly(places, places.Length <= 1.5 * usualDots ? places.Length : usualDots);
        Array.Sort([.. residuals], places);
        return sample.Union(Tails(places.Length).Select(rank => places[rank]));
    }

    /// <summary>Mean residuals in bins of about equal count. Equal fitted values stay in one bin, or their order would show as a trend.</summary>
    private static List<Reading> BinnedMeans(double[] fitted, double[] residuals)
    {
        List<Reading> means = [];
        int size = Math.Max(FewestInBin, fitted.Length / MostBins);
        int start = 0;
        while (start < fitted.Length)
        {
            int end = Math.Min(start + size, fitted.Length);
            while (end < fitted.Length && (fitted[end] == fitted[end - 1] || fitted.Length - end < size / 2))
            {
                end++;
            }

            means.Add(new Reading(fitted[start..end].Average(), residuals[start..end].Average()));
            start = end;
        }

        return means;
    }
}
