using System.Globalization;

namespace Dtr.Reports.Tests;

/// <summary>What a fit's plots show, against numbers worked out by other means.</summary>
public class FitChartTests
{
    [Fact]
    public void A_contrast_is_the_fitted_line_and_its_threshold_is_where_it_is_zero()
    {
        Chart chart = Assert.Single(ContrastCharts.Curves(Cases.Named("hiv"), 0));

        foreach (Fit fit in Cases.Fits("hiv"))
        {
            (double intercept, double slope) = (
                fit.Stages[0].Contrast[0].Estimate.Value,
                fit.Stages[0].Contrast[1].Estimate.Value
            );
            Curve curve = Assert.Single(chart.Layers.OfType<Curve>(), each => each.Pen.Name == fit.Options.Method.Title());
            Assert.All(curve.Readings, each => Assert.Equal(intercept + (slope * each.Position), each.Value, 1e-8));
            Assert.All(curve.Readings, each => Assert.True(each.Lower < each.Value && each.Value < each.Upper));
            Assert.Equal(
                -intercept / slope,
                chart.Layers.OfType<Guide>().Single(guide => guide.Pen.Colour == curve.Pen.Colour).At,
                1e-6
            );
        }

        Assert.Equal(
            ["226.9", "259.6"],
            chart.Layers.OfType<Guide>().Where(guide => guide.IsVertical).Select(guide => guide.Label)
        );
    }

    [Fact]
    public void A_constant_contrast_is_drawn_with_its_coefficients_interval()
    {
        Estimate estimate = Cases.Fits("depression")[0].Stages[1].Contrast[0].Estimate;

        Reading drawn = Assert
            .Single(ContrastCharts.Curves(Cases.Named("depression"), 1))
            .Layers.OfType<Whiskers>()
            .First()
            .Readings.Single();

        Assert.Equal(estimate.Value, drawn.Value, 1e-10);
        Assert.Equal(estimate.Interval.Value.Lower, drawn.Lower, 1e-10);
        Assert.Equal(estimate.Interval.Value.Upper, drawn.Upper, 1e-10);
    }

    [Fact]
    public void With_three_options_the_marked_threshold_is_the_rules_own()
    {
        double[] c = [.. Cases.Fits("three-arm")[0].Stages[0].Contrast.Select(each => each.Estimate.Value)];

        Guide mark = Assert.Single(ContrastCharts.Rivals(Cases.Named("three-arm"), 0).First().Layers.OfType<Guide>());

        Assert.Equal((c[0] - c[2]) / (c[3] - c[1]), mark.At, 1e-8);
        Assert.Contains($"age < {mark.Label}", Cases.Fits("three-arm")[0].Stages[0].Rule[0]);
    }

    [Fact]
    public void The_spread_of_a_contrast_counts_above_zero_the_patients_who_are_given_the_option()
    {
        Bar[] bins = [.. Assert.Single(ContrastCharts.Spreads(Cases.Named("hiv"), 1)).Layers.OfType<Bars>().First().Bins];

        Assert.Equal(1000, bins.Sum(bin => bin.Height));
        Assert.Equal(
            Cases.Fits("hiv")[0].Stages[1].Recommended[1].Count,
            bins.Where(bin => bin.From >= 0).Sum(bin => bin.Height)
        );
    }

    [Fact]
    public void Flow_counts_are_the_files_own()
    {
        Analysis analysis = Cases.Named("depression")[0];
        Table data = Cases.Data("depression");
        bool Eligible(int row) => data.Find("qids_mid").NumberAt(row) > Math.Max(5, data.Find("qids_entry").NumberAt(row) / 2);
        int Count(string first, string second) =>
            Enumerable
                .Range(0, data.RowCount)
                .Count(row =>
                    data.Find("tx1").TextAt(row) == first && (Eligible(row) ? data.Find("tx2").TextAt(row) : "") == second
                );

        Grid moves = Assert.Single(FlowTables.Moves(analysis.Fit, PatientFlow.Of(analysis.Fit, analysis.Diagnostics.Value)));

        Assert.Equal(["augment", "switch", "no choice"], moves.Columns.Skip(1).Select(column => column.Title));
        Assert.Equal(["augment", "switch"], moves.CellsOf(0));
        Assert.All(moves.Rows, row =>
            Assert.Equal(
                [Count(row.Cells[0], "augment"), Count(row.Cells[0], "switch"), Count(row.Cells[0], "")],
                row.Cells.Skip(1).Select(cell => int.Parse(cell, CultureInfo.InvariantCulture))
            )
        );
    }

    [Fact]
    public void The_qq_plot_is_that_of_R()
    {
        // R: x <- c(3, -1, 0.5, 8, -2); sort(qqnorm(x)$x), and qqline's slope and intercept.
        Chart chart = ResidualCharts.NormalQuantiles("", Method.QLearning, Stage(residuals: [3, -1, 0.5, 8, -2]));

        IReadOnlyList<Point> dots = chart.Layers.OfType<Dots>().Single().Points;
        Assert.Equal([-2, -1, 0.5, 3, 8], dots.Select(dot => dot.Y));
        Assert.Equal([-1.1797611, -0.4972006, 0, 0.4972006, 1.1797611], dots.Select(dot => Math.Round(dot.X, 7)));
        Assert.All(chart.Layers.OfType<Curve>().Single().Readings, each =>
            Assert.Equal(1 + (2.965204 * each.Position), each.Value, 1e-5)
        );
    }

    [Fact]
    public void Thinned_residuals_keep_the_outliers_and_their_means_use_everyone()
    {
        double[] fitted = [.. Enumerable.Range(0, 100_000).Select(i => (double)(i * 7919 % 100_000))];
        double[] residuals = Array.ConvertAll(fitted, value => value == 12_345 ? 5001
            : value < 50_000 ? 1.0
            : -1.0);
        StageDiagnostics stage = Stage(residuals) with { Fitted = fitted };

        Chart chart = ResidualCharts.AgainstFitted("", Method.QLearning, stage, 200);

        IReadOnlyList<Point> dots = chart.Layers.OfType<Dots>().Single().Points;
        Assert.InRange(dots.Count, 200, 224);
        Assert.Contains(new Point(12_345, 5001), dots);
        Assert.Equal(new Reading(12_499.5, 2), chart.Layers.OfType<Curve>().Single().Readings[2]);
        Assert.Equal(
            5001,
            ResidualCharts.NormalQuantiles("", Method.QLearning, stage).Layers.OfType<Dots>().Single().Points[^1].Y
        );
    }

    [Fact]
    public void Equal_fitted_values_share_a_bin()
    {
        StageDiagnostics stage = Stage([.. Enumerable.Range(0, 400).Select(i => i - 199.5)]);

        Assert.Equal(
            [new Reading(0, 0)],
            ResidualCharts.AgainstFitted("", Method.QLearning, stage, 100).Layers.OfType<Curve>().Single().Readings
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void Weighting_by_the_true_chances_balances_a_confounder(double origin)
    {
        // Of four patients with x = 0, one is treated; of four with x = 1, three. The ninth could not be treated, and does not count.
        double[] x = [0, 0, 0, 0, 1, 1, 1, 1, 50];
        double[] probability = [0.25, 0.25, 0.25, 0.25, 0.75, 0.75, 0.75, 0.75, 0];
        StageDiagnostics stage = Stage(x) with
        {
            Received = [1, 0, 0, 0, 1, 1, 1, 0, 0],
            Covariates = [("x", Array.ConvertAll(x, value => value + origin)), ("constant", Array.ConvertAll(x, _ => 0.1))],
        };
        double[][] probabilities = [Array.ConvertAll(probability, each => 1 - each), probability];

        Balance balance = Assert.Single(Balance.Of(stage, probabilities, option: 1, reference: 0));
        var charts = new PropensityCharts(new StageFit(1, "t", ["no", "yes"]), stage, probabilities);

        Assert.Equal((0.75 - 0.25) / 0.5, balance.Before, 1e-12);
        Assert.Equal(0, balance.After, 1e-12);
        Assert.Equal(["yes", "4", "0.250", "0.750", "4.0", "3"], charts.Weights().Rows[1].Cells);
        Assert.Equal(
            ["yes", "4", "0.250", "0.750", "40.0", "1"],
            new PropensityCharts(
                new StageFit(1, "t", ["no", "yes"]),
                stage with
                {
                    PatientWeights = [10, 1, 1, 1, 1, 1, 1, 1, 1],
                },
                probabilities
            )
                .Weights()
                .Rows[1]
                .Cells
        );
        Assert.Equal(
            [(0.25, 1), (0.75, 3), (0.25, -3), (0.75, -1)],
            charts
                .Overlap()
                .Single()
                .Layers.OfType<Bars>()
                .SelectMany(bars => bars.Bins)
                .Where(bin => bin.Height != 0)
                .Select(bin => (Math.Round(bin.From, 9), bin.Height))
        );
    }

    [Fact]
    public void The_value_plots_show_each_estimate_in_its_own_row()
    {
        Evaluation evaluation = Cases.Evaluation();
        static Reading Row(Chart chart, string name) =>
            chart
                .Layers.OfType<Whiskers>()
                .SelectMany(layer => layer.Readings)
                .Single(each => chart.Y.Categories[(int)Math.Round(each.Position)] == name);

        Chart values = ValueCharts.Values(evaluation.Model, [(Pen.Reference, evaluation.Value)]);
        Chart differences = ValueCharts.Differences(evaluation.Model, [(Pen.Reference, evaluation.Comparisons)]);

        Assert.Equal(evaluation.Value.Weighted.Value.Interval.Value.Upper, Row(values, "Weighted").Upper);
        Assert.Equal(Cases.Data("hiv").Find("Y").Numbers.Average(), Row(values, "Care observed").Value, 1e-9);
        Assert.Equal(
            Row(values, "AIPW").Value - Row(values, "Care observed").Value,
            Row(differences, "Care observed").Value,
            1e-9
        );
        Assert.Equal(["Care observed", "Always 0", "1, then 0", "0, then 1", "Always 1"], differences.Y.Categories);
    }

    private static StageDiagnostics Stage(double[] residuals) =>
        new()
        {
            Patients = [],
            Received = [],
            Recommended = [],
            PatientWeights = Vectors.Filled(residuals.Length, 1),
            Fitted = new double[residuals.Length],
            Residuals = residuals,
            Contrasts = [],
            Probabilities = null,
            Covariates = [],
            Curves = [],
        };
}
