using FsCheck.Xunit;

namespace Dtr.Reports.Tests;

public class StudyChartTests
{
    [Fact]
    public void A_curve_runs_in_order_through_each_cells_figure_in_a_band_of_two_errors()
    {
        Study study = Studies.Named("sweep");

        Curve curve = new SweepCharts(study).Ratio("", 3).Single().Layers.OfType<Curve>().Single();

        Assert.Equal([-0.5, 0, 0.5], curve.Readings.Select(each => each.Position));
        foreach (Reading reading in curve.Readings)
        {
            StudyCell cell = study.Cells.Single(each => each["phi25"] == reading.Position);
            Assert.Equal(
                cell.Methods[1].Contrast[3].Mse.Value.Value / cell.Methods[0].Contrast[3].Mse.Value.Value,
                reading.Value,
                1e-9
            );
            Assert.Equal(4 * cell.Methods[1].Contrast[3].MseRatio.Value.Mcse.Value, reading.Upper - reading.Lower, 1e-9);
        }
    }

    [Fact]
    public void A_grid_gives_each_method_a_power_curve_over_n_for_each_other_setting()
    {
        Study study = Studies.Named("grid");

        Chart power = new SweepCharts(study).Intervals(1, 0.95).ElementAt(3);

        Assert.Equal(("Power, A-learning", "n"), (power.Title, power.X.Title));
        Assert.Equal(0.05, power.Layers.OfType<Guide>().First().At, 1e-12);
        Assert.Equal(
            study
                .Cells.Where(cell => cell["beta12"] == 1)
                .Select(cell => ((double)cell.Patients, cell.Methods[1].Contrast[1].Rejection.Value.Value)),
            power
                .Layers.OfType<Curve>()
                .Single(curve => curve.Pen.Name == "beta12 = 1")
                .Readings.Select(each => (each.Position, each.Value))
        );
    }

    [Fact]
    public void A_papers_figure_has_the_last_stage_first_and_the_efficiencies_last() =>
        Assert.Equal(
            [
                "Stage 2 (A2): (Intercept)",
                "Stage 2 (A2): A1",
                "Stage 2 (A2): S2",
                "Stage 1 (A1): (Intercept)",
                "Stage 1 (A1): S1",
                "Efficiency",
            ],
            PaperPage.Panels(Studies.Reproduction().Figures[0]).Select(chart => chart.Title)
        );

    [Fact]
    public void A_sampling_distribution_is_a_density_and_says_what_lies_beyond_it()
    {
        Study study = Studies.Named("one replicate");
        MethodSummary method = study.Cells[0].Methods[0];
        CoefficientSummary wild = method.Contrast[0] with
        {
            FirstEstimates = [.. Enumerable.Range(0, 99).Select(i => i / 50.0), 1e6],
        };

        Chart chart = StudyCharts
            .Distributions(study, new StudyCell([], 200, 100, [new MethodSummary(method.Method, [], [wild])]))
            .Single();

        IReadOnlyList<Bar> bins = chart.Layers.OfType<Bars>().Single().Bins;
        Assert.Equal(0.99, bins.Sum(bin => bin.Height * (bin.To - bin.From)), 1e-12);
        Assert.InRange(bins[^1].To, 1.96, 10);
        Assert.Equal(1, chart.Layers.OfType<Guide>().Single().At);
        Assert.Equal("Estimates beyond the axis: 1 for Q-learning.", chart.Remark);
    }

    [Property(Replay = "(5,7)", MaxTest = 500)]
    public bool A_histogram_that_covers_some_values_counts_every_one(int seed)
    {
        var random = new Random(seed);
        (double unit, double centre) = (Math.Pow(10, random.Next(-15, 15)), random.Next(-50, 50) * Math.Pow(10, random.Next(12)));
        double[] values = [.. Enumerable.Range(0, random.Next(1, 20)).Select(_ => unit * (centre + (random.Next(30) / 10.0)))];
        var histogram = Histogram.Covering(values.Min(), values.Max(), 25);
        return histogram.Count <= 60 && histogram.Of(values).Sum(bin => bin.Height) == values.Length;
    }
}
