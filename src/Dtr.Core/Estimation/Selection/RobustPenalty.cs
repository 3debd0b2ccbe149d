namespace Dtr.Core;

/// <summary>
/// The penalty loadings of Belloni, Chen, Chernozhukov and Hansen (2012). An idle column's score is noisier where the residuals are
/// large along it, as when main has the wrong shape in that covariate, or are alike within clusters. Its penalty is raised to match.
/// </summary>
internal static class RobustPenalty
{
    public static LassoProblem Apply(LassoProblem problem, SamplingDesign sampling)
    {
        double[] residuals = problem.Response.Minus(new LassoPath(problem).RefittedPredictor()).Times(problem.Weights);
        double usual = Vectors.Norm(residuals);
        int[]? clusters = sampling.Clusters is { } all ? Array.ConvertAll(problem.Rows, row => all[row]) : null;
        double[] scores = new double[residuals.Length];
        return usual == 0 ? problem : problem with { Factors = Vectors.Of(problem.Factors.Length, Factor) };

        // No penalty is lowered: a rare level's few residuals may be small by chance.
        double Factor(int column) => problem.Factors[column] == 0 ? 0 : Math.Max(1, ErrorOfScore(column) / usual);

        double ErrorOfScore(int column)
        {
            residuals.CopyTo(scores, 0);
            Vectors.Multiply(scores, problem.Columns[column]);
            Vectors.AddScaled(scores, -scores.Total(), problem.Weights);
            return Vectors.Norm(clusters is null ? scores : Totals(scores, clusters, sampling.Units));
        }
    }

    private static double[] Totals(double[] scores, int[] clusters, int count)
    {
        double[] totals = new double[count];
        for (int row = 0; row < scores.Length; row++)
        {
            totals[clusters[row]] += scores[row];
        }

        return totals;
    }
}
