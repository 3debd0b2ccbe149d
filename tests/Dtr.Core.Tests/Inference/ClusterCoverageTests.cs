using Dtr.IO;

namespace Dtr.Core.Tests;

public class ClusterCoverageTests
{
    [Fact]
    public void A_value_that_rests_on_six_of_twelve_clusters_is_covered_with_five_degrees_of_freedom()
    {
        const double Truth = 3.4;
        ScenarioCell cell = ScenarioCell.Create(
            ScenarioFile.Read(Repository.File("examples/clinic-trial.toml")) with
            {
                Patients = 240,
            }
        );
        var options = new FitOptions
        {
            Method = Method.ALearning,
            Intervals = new() { SmallSample = true },
        };
        Estimate AlwaysTreating(int trial)
        {
            Induction models = Learning.Start(options, ReplicateFit.Prepare(cell, 1, (uint)trial), [], default);
            int[] treated = [.. Enumerable.Repeat(1, cell.Patients)];
            return Valuation.Of([treated, treated], models, []).Value([]).Aipw.Value;
        }

        Estimate[] values = [.. Enumerable.Range(1, 300).Select(AlwaysTreating)];

        Assert.InRange(
    values.Average(value => value.Interval.Value.Lower < Truth && Truth < value.Interval.Value.Upper ? 1 : 0),
    0.92,
    0.99
);
        Assert.Equal(2.570582, (values[0].Interval.Value.Upper - values[0].Value) / values[0].StandardError.Value, 1e-6);
    }
}
