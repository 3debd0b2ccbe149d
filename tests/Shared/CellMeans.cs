namespace Dtr.Tests;

/// <summary>A learner whose answer is known: the mean response for each whole-number value of the first feature.</summary>
internal sealed class CellMeans : IRegressionLearner
{
    public IRegressionFunction Fit(RegressionData data) =>
        new Lookup(
            data.Features.Zip(data.Response)
                .GroupBy(row => row.First[0])
                .ToDictionary(cell => cell.Key, cell => cell.Average(row => row.Second))
        );

    private sealed class Lookup(Dictionary<double, double> means) : IRegressionFunction
    {
        public double Predict(IReadOnlyList<double> features) => means[Math.Round(features[0])];
    }
}
