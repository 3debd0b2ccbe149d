namespace Dtr.Core;

/// <summary>
/// The degrees of freedom of an estimate that a few heavily weighted patients carry. Its variance is then estimated from those few
/// residuals, so, as Bell and McCaffrey (2002) do, Satterthwaite's approximation is applied to what each is expected to contribute.
/// </summary>
internal sealed class HeavyWeights
{
    private readonly SamplingDesign sampling;

    // For each stage, where its coefficients start, and its scores if every residual were of the typical size.
    private readonly List<(int Start, Design Scores)> expected = [];

    public HeavyWeights(Solution solution, Sandwich sandwich)
    {
        sampling = solution.Cohort.Sampling;
        foreach ((int index, StageSolution stage) in solution.Stages.Index())
        {
            double[] counted = stage.Problem.PatientWeights.Times(stage.Data.Active);
            double[] residuals = stage.Problem.Residuals(stage.FittedModel);
            double typical = Math.Sqrt(Vectors.Dot(residuals, residuals.Times(counted)) / counted.Total());
            Design scores = sandwich.WeightedInstruments(index).Scaled(Vectors.Filled(counted.Length, typical));
            expected.Add((sandwich.Stacked.Start(index), scores));
        }
    }

    public static bool In(StageSolution stage) => stage.Problem.EstimatingFunction.HasHeavyWeights;

    /// <param name="ofScores">The estimate's derivative in the stacked sums of scores.</param>
    /// <param name="otherVariance">The part of its variance that comes from elsewhere, and is well estimated.</param>
    public double Degrees(double[] ofScores, double otherVariance = 0)
    {
        double[] variances = sampling.Totals(
            expected
                .Select(stage => stage.Scores.Times(ofScores[stage.Start..]))
                .Select(influence => influence.Times(influence))
                .Aggregate((some, more) => some.Plus(more))
        );
        double total = variances.Total() + otherVariance;
        return variances.Total() > 0
            ? Math.Pow(Vectors.Norm(Array.ConvertAll(variances, part => part / total)), -2)
            : double.PositiveInfinity;
    }
}
