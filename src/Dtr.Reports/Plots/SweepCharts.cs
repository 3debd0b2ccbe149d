using Dtr.Core;

namespace Dtr.Reports;

/// <summary>
/// Curves along a sweep. With one axis the methods share a plot; over a grid each method has its own, with a curve for each
/// setting of the other axes.
/// </summary>
internal sealed class SweepCharts
{
    /// <summary>A band spans this many Monte Carlo standard errors each way.</summary>
    private const double BandHalfWidth = 2;

    /// <summary>A positive figure whose largest value is this many times its least gets a logarithmic axis.</summary>
    private const double WideRatio = 8;

    private const int MostMarkers = 25;

    /// <summary>About one for each pixel across a plot.</summary>
    private const int MostPoints = 400;

    private static readonly Guide UsualPower = new(Pen.Reference with { Dash = Dash.Dotted }, 0.8, IsVertical: false);

    private readonly Study study;
    private readonly List<(string Name, StudyCell[] Cells)> slices;

    /// <summary>Runs along <paramref name="along"/>; by default along n where it is swept, and otherwise along the longest axis.</summary>
    public SweepCharts(Study study, string? along = null)
    {
        this.study = study;
        SweptParameter[] swept = [.. study.Options.Sweeps.SelectMany(axis => axis.Parameters)];
        Along = along ?? swept.MaxBy(each => (each.Name == "n" && each.Values.Count > 2, each.Values.Distinct().Count()))!.Name;
        Sweep horizontal = study.Options.Sweeps.First(axis => axis.Parameters.Any(each => each.Name == Along));
        Companions = [.. horizontal.Parameters.Select(each => each.Name).Where(name => name != Along)];
        string[] others = [.. swept.Select(each => each.Name).Where(name => name != Along).Except(Companions)];
        var all = study
            .Cells.GroupBy(cell => Phrases.Settings(others.Select(name => new Parameter(name, cell[name]))))
            .Select(slice => (slice.Key, Thinning.Evenly([.. slice.OrderBy(cell => cell[Along])], MostPoints).ToArray()))
            .ToList();
        Settings = all.Count;
        slices = Thinning.Evenly(all, Pen.MostOrdered);
    }

    /// <summary>The parameter on the horizontal axis.</summary>
    public string Along { get; }

    /// <summary>The parameters that move with it.</summary>
    public string[] Companions { get; }

    /// <summary>How many settings the other axes have.</summary>
    public int Settings { get; }

    public string Key =>
        "Bands are two Monte Carlo standard errors each way."
        + (Companions.Length > 0 ? $" Paired with {Along}, and moving with it: {string.Join(", ", Companions)}." : "")
        + (
            Settings > slices.Count
                ? $" Curves are drawn for {Digits.Whole(slices.Count)} of the {Digits.Whole(Settings)} settings of the other axes."
                : ""
        );

    private string MeanTitle => $"M{StudyWording.Mean(study.Scenario.Model)[1..]}";

    public IEnumerable<Chart> Estimates(int j)
    {
        IEnumerable<Chart> centre = study.Cells.Any(cell => cell.Methods[0].Contrast[j].Truth.HasValue)
            ? Plot("Bias", "Bias", method => method.Contrast[j].Bias, reference: 0)
            : Plot("Mean", "Mean", method => method.Contrast[j].Mean);
        IEnumerable<Chart> spread = Plot("Standard deviation", "SD", method => method.Contrast[j].Sd, mayBeLogarithmic: true);
        IEnumerable<Chart> error = Plot("Mean squared error", "MSE", method => method.Contrast[j].Mse, mayBeLogarithmic: true);
        return [.. ByMethod([.. centre, .. spread, .. error]), .. Ratio("MSE ratio", j)];
    }

    /// <summary>The axis spans 1% each way at least, or two methods that coincide would show their rounding error as a shape.</summary>
    public IEnumerable<Chart> Ratio(string title, int j) =>
        Plot(title, "MSE ratio", method => method.Contrast[j].MseRatio, reference: 1, mayBeLogarithmic: true)
            .Select(chart => chart with { Y = chart.Y with { Includes = [.. chart.Y.Includes, 0.99, 1.01] } });

    public IEnumerable<Chart> Intervals(int j, double level) =>
        ByMethod([
            .. Shares("Power", "Share that exclude 0", method => method.Contrast[j].Rejection, 1 - level)
                .Select(chart => chart with { Y = chart.Y with { Includes = [0, 1] }, Layers = [.. chart.Layers, UsualPower] }),
            .. Shares("Coverage", "Share that hold the truth", method => method.Contrast[j].Coverage, level),
            .. Plot("Width", "Mean width", method => method.Contrast[j].Width, mayBeLogarithmic: true),
        ]);

    public IEnumerable<Chart> Efficiency() =>
        Plot("Efficiency", "Value over optimal value", method => method.Efficiency, reference: 1);

    public IEnumerable<Chart> Values() =>
        ByMethod([
            .. Plot("Value", MeanTitle, method => method.Value),
            .. Efficiency(),
            .. Plot("Regret", "Regret", method => method.Regret, reference: 0),
        ]);

    /// <summary>Over a grid, each method's plots make a row.</summary>
    private IEnumerable<Chart> ByMethod(IEnumerable<Chart> charts) =>
        charts.OrderBy(chart => chart.Method is { } method ? study.Options.Methods.IndexOf(method) : 0);

    /// <summary>As <see cref="Plot"/>, with bands that stay between 0 and 1.</summary>
    private IEnumerable<Chart> Shares(
        string title,
        string name,
        Func<MethodSummary, Maybe<MonteCarloFigure>> figure,
        double reference
    )
    {
        static Reading Clamp(Reading each) => each with { Lower = Math.Max(0, each.Lower), Upper = Math.Min(1, each.Upper) };
        static Layer Bound(Layer layer) =>
            layer is Curve curve ? curve with { Readings = [.. curve.Readings.Select(Clamp)] } : layer;

        return Plot(title, name, figure, reference).Select(chart => chart with { Layers = [.. chart.Layers.Select(Bound)] });
    }

    private IEnumerable<Chart> Plot(
        string title,
        string name,
        Func<MethodSummary, Maybe<MonteCarloFigure>> figure,
        double? reference = null,
        bool mayBeLogarithmic = false
    )
    {
        ValueList<Method> methods = study.Options.Methods;
        Curve Trace(Pen pen, StudyCell[] cells, int method) =>
            new(
                pen,
                [.. cells.Select(cell => Read(cell[Along], figure(cell.Methods[method])))],
                HasMarkers: cells.Length <= MostMarkers
            );

        IEnumerable<(Method? Method, Curve[] Curves)> panels =
            Settings == 1
                ? [(null, [.. methods.Select((method, m) => Trace(Pen.Of(method), slices[0].Cells, m))])]
                : methods.Select(
                    (method, m) =>
                        (
                            (Method?)method,
                            slices
                                .Select((slice, place) => Trace(Pen.Ordered(place, slices.Count, slice.Name), slice.Cells, m))
                                .ToArray()
                        )
                );
        panels =
        [
            .. panels.Select(panel =>
                panel with
                {
                    Curves = Array.FindAll(panel.Curves, curve => curve.Extent().Any(point => point.IsFinite)),
                }
            ),
        ];

        // The methods' panels share their vertical axis, so that they can be compared by eye.
        Curve[] curves = [.. panels.SelectMany(panel => panel.Curves)];
        Guide[] guides = reference is { } at ? [new Guide(Pen.Reference, at, IsVertical: false)] : [];
        IEnumerable<double> values = curves
            .SelectMany(curve => curve.Readings)
            .Select(each => each.Value)
            .Concat(guides.Select(guide => guide.At));
        var y = new ChartAxis(name)
        {
            IsLogarithmic = mayBeLogarithmic && IsWide(values, WideRatio),
            Includes = [.. curves.SelectMany(curve => curve.Extent()).Select(point => point.Y)],
        };
        var x = new ChartAxis(Along) { IsLogarithmic = IsGeometric([.. slices[0].Cells.Select(cell => cell[Along])]) };
        return from panel in panels
               where panel.Curves.Length > 0
               let heading = panel.Method is { } method ? $"{title}, {method.Short()}" : title
               select new Chart(heading, x, y, [.. guides, .. panel.Curves]) { Method = panel.Method };
    }

    private static Reading Read(double position, Maybe<MonteCarloFigure> figure)
    {
        double value = figure.Select(each => each.Value).Or(double.NaN);
        double reach = BandHalfWidth * figure.Select(each => each.Mcse.Or(double.NaN)).Or(double.NaN);
        return new Reading(position, value, value - reach, value + reach);
    }

    private static bool IsWide(IEnumerable<double> values, double ratio)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        return finite.Min() > 0 && finite.Max() >= ratio * finite.Min();
    }

    /// <summary>Whether the steps grow so much, as in 100, 1000, 10000, that a linear axis would crowd the first points.</summary>
    private static bool IsGeometric(double[] ascending) =>
        ascending.Length > 2 && IsWide(ascending, 20) && ascending[^1] - ascending[^2] > 5 * (ascending[1] - ascending[0]);
}
