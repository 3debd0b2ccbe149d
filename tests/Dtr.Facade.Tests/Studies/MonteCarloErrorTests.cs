namespace Dtr.Facade.Tests;

public class MonteCarloErrorTests
{
    private const int Runs = 200;

    [Fact]
    public void Each_standard_error_is_the_spread_of_its_figure_over_repeated_runs()
    {
        var options = new StudyOptions
        {
            Replicates = 384,
            ValuePatients = 50,
            Settings = [new("beta12", 0.5)],
            Intervals = new IntervalOptions(),
        };
        StudyPlan plan = StudyPlan.Create(ScenarioFiles.Load("one-decision"), options);
        using var sources = new ReplicateSources(new(), default, options.Replicates, _ => { });

        Dictionary<string, MonteCarloFigure>[] runs =
        [
            .. Enumerable.Range(1, Runs).Select(seed => Figures(plan.Scenario, options with { Seed = seed }, sources)),
        ];

        // The spread of 200 runs is itself uncertain by 5%, and by more for the figures with heavy tails.
        Assert.Equal(14, runs[0].Count);
        Assert.All(runs[0].Keys, name =>
        {
            double spread = Math.Sqrt(Moments.Of([.. runs.Select(run => run[name].Value)]).Variance);
            double claimed = Math.Sqrt(runs.Average(run => Math.Pow(run[name].Mcse.Value, 2)));
            Assert.InRange(claimed / spread, 0.82, 1.2);
        });
    }

    private static Dictionary<string, MonteCarloFigure> Figures(Scenario scenario, StudyOptions options, ReplicateSources sources)
    {
        StudyPlan plan = StudyPlan.Create(scenario, options);
        PartialStudy partial = plan.Start(Shard.Whole);
        new StudyRun(plan, partial).Run(sources.For, 0, default);
        StudyCell cell = plan.Summarise(partial).Cells[0];
        MethodSummary method = cell.Methods[1];
        return IO
            .StudyFields.Of(method)
            .Concat(IO.StudyFields.Of(method.Contrast[0]))
            .Concat(IO.StudyFields.OfIntervals(method.Contrast[0]))
            .Append((Name: "optimal_value", Figure: cell.OptimalValue))
            .ToDictionary(field => field.Name, field => field.Figure.Value);
    }
}
