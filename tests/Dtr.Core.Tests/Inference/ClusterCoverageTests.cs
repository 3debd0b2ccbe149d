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
        WrittenRule[] rules = [new("a1", "1"), new("a2", "1")];

        Estimate[] values =
        [
            .. Enumerable
                .Range(1, 300)
                .Select(trial =>
                    Learning
                        .EvaluateRules(options, cell.Model.Source, rules, cell.Generate(1, (uint)trial))
                        .Unwrap()
                        .Value.Aipw.Value
                ),
        ];

        Assert.InRange(
            values.Average(value => value.Interval.Value.Lower < Truth && Truth < value.Interval.Value.Upper ? 1 : 0),
            0.92,
            0.99
        );
        Assert.Equal(2.570582, (values[0].Interval.Value.Upper - values[0].Value) / values[0].StandardError.Value, 1e-6);
    }
}
