namespace Dtr.Reports.Tests;

public class StudyTextTests
{
    [Fact]
    public void A_cell_shows_every_figure_in_its_column_with_its_monte_carlo_error()
    {
        Study study = MadeUp([]);

        string[] lines = Pages.Lines(TextReport.Of(study, "trial"));

        Assert.Equal(["Simulation of trial", "1,000 replicates of 200 patients, seed 1", "Parameters: effect = 0.5"], lines[..3]);
        Assert.Equal("Back end: opencl, 0.25 s", lines[3]);
        AssertUnder(
            lines,
            "Mean SD Bias MSE",
            "Stage 1 (t): x, truth 1",
            "Q-learning 1.10 (0.11) 2.20 (0.12) 3.30 (0.13) 4.40 (0.14)"
        );
        AssertUnder(lines, "A-learning / Q-learning", "Stage 1 (t): x 5.50 (0.15)");
        AssertUnder(
            lines,
            "Coverage, % Rejection, % Width Mean SE",
            "Stage 1 (t): x, truth 1",
            "Q-learning 94.0 (1.6) 80.0 (1.7) 6.60 (0.18) 7.70 (0.19)"
        );
        AssertUnder(lines, "Value Efficiency Regret SD of value", "Q-learning 8.80 (0.21) 0.980 (0.022) 0.20 (0.23) 0.40 (0.24)");
        Assert.Contains("Optimal 9.00 (0.25)", lines);
        Assert.Contains(
            "A-learning: 12 (1.2%) of the replicates failed and are left out: 10 separation, 2 singular design.",
            lines
        );
        Assert.Contains("A-learning: 7 bootstrap resamples failed, over all replicates.", lines);
        Assert.Contains("Q-learning|1.10|(0.11)|2.20|(0.12)|3.30|(0.13)|4.40|(0.14)", Pages.Parse(HtmlReport.Of(study)).Rows());
    }

    [Fact]
    public void A_sweep_has_a_row_for_each_cell()
    {
        string[] lines = Pages.Lines(TextReport.Of(MadeUp([Sweep.Over("effect", [0.5])])));

        AssertUnder(lines, "effect Bias SD Bias SD MSE ratio", "0.5 3.30 (0.13) 2.20 (0.12) 3.30 (0.13) 2.20 (0.12) 5.50 (0.15)");
        AssertUnder(
            lines,
            "effect Optimal Value Efficiency Value Efficiency",
            "0.5 9.00 (0.25) 8.80 (0.21) 0.980 (0.022) 8.80 (0.21) 0.980 (0.022)"
        );
        Assert.Contains("0.5 94.0 (1.6) 80.0 (1.7) 6.60 (0.18) 94.0 (1.6) 80.0 (1.7) 6.60 (0.18)", lines);
        Assert.Contains("0.5 A-learning 12 (1.2%) 10 separation, 2 singular design", lines);
    }

    [Fact]
    public void A_disagreement_with_the_paper_is_marked_and_counted()
    {
        string[] lines = Pages.Lines(TextReport.Of(Studies.Reproduction()));
        var page = Pages.Parse(HtmlReport.Of(Studies.Reproduction()));

        Assert.Contains("Mean of the intercept 154.8 154.87 (0.23) agrees", lines);
        Assert.Contains("SD of the value 0.3 0.1612 (0.0021) DIFFERS", lines);
        Assert.Contains("Ours agree with 1 of the 2 published numbers within Monte Carlo error and rounding; 1 differs.", lines);
        Assert.StartsWith(
            "SD of the value",
            Assert.Single(page.Named("tr"), row => (string)row.Attribute("class") == "marked").Value
        );
        Assert.Contains("0.50|3.10|0.250|3.20", page.Rows());
    }

    private static void AssertUnder(string[] lines, params string[] expected) =>
        Assert.Equal(expected, lines.SkipWhile(line => line != expected[0]).Take(expected.Length));

    /// <summary>Every figure and error is different, so one in the wrong column shows.</summary>
    private static Study MadeUp(ValueList<Sweep> sweeps)
    {
        static MonteCarloFigure Figure(double value, double error) => new(value, error);
        static MethodSummary Summary(Method method, ValueList<FailureCount> failures, CoefficientSummary coefficient) =>
            new(method, failures, [coefficient])
            {
                Value = Figure(8.8, 0.21),
                Efficiency = Figure(0.98, 0.022),
                Regret = Figure(0.2, 0.23),
                ValueSd = Figure(0.4, 0.24),
            };

        var coefficient = new CoefficientSummary(1, "x")
        {
            Truth = 1,
            Mean = Figure(1.1, 0.11),
            Sd = Figure(2.2, 0.12),
            Bias = Figure(3.3, 0.13),
            Mse = Figure(4.4, 0.14),
            Coverage = Figure(0.94, 0.016),
            Rejection = Figure(0.8, 0.017),
            Width = Figure(6.6, 0.18),
            MeanStandardError = Figure(7.7, 0.19),
        };
        ValueList<FailureCount> failures = [new(FailureCause.Separation, 10), new(FailureCause.SingularDesign, 2)];
        ValueList<MethodSummary> methods =
        [
            Summary(Method.QLearning, [], coefficient),
            Summary(Method.ALearning, failures, coefficient with { MseRatio = Figure(5.5, 0.15) }) with
            {
                FailedResamples = 7,
            },
        ];
        var cell = new StudyCell([new("effect", 0.5)], 200, 1000, methods) { OptimalValue = Figure(9, 0.25) };
        var options = new StudyOptions { Sweeps = sweeps, Intervals = new IntervalOptions() };
        return new Study(new Scenario(new Model("y", [new Stage("t")]), 200, ""), options, [cell])
        {
            Backend = "opencl",
            Seconds = 0.25,
        };
    }
}
