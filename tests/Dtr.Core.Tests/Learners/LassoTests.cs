using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>The expected values are glmnet's, from tests/data/r/lasso.R.</summary>
public class LassoTests
{
    private static readonly Table Data = DataFile.Read(Repository.File("tests/data/r/lasso.csv"));

    [Theory]
    [InlineData("y", 70, 0, 0)]
    [InlineData("y", 70, 1, 2)]
    [InlineData("y", 12, 1, 0)]
    [InlineData("b", 70, 0, 0)]
    [InlineData("b", 70, 1, 2)]
    [InlineData("b", 12, 1, 0)]
    public void The_path_is_glmnets(string response, int columns, int weighted, int unpenalised)
    {
        double[][] expected = [.. Expected(response).Where(row => (row[0], row[1], row[2]) == (columns, weighted, unpenalised))];
        LassoProblem problem = Problem(response, columns, weighted == 1, unpenalised);
        var path = new LassoPath(problem);

        Assert.Equal(6, expected.Length);
        Assert.Equal(expected[0][3], path.LargestPenalty, 1e-6);
        foreach (double[] row in expected)
        {
            var cold = new LassoPath(problem);
            cold.MoveTo(row[3]);
            path.MoveTo(row[3]);

            Assert.Equal(row[4..], path.Coefficients, (want, got) => Math.Abs(want - got) < 1e-6);
            Assert.Equal(row[4..], cold.Coefficients, (want, got) => Math.Abs(want - got) < 1e-6);
        }
    }

    [Fact]
    public void Cross_validation_is_that_of_glmnet_and_lm()
    {
        double[] expected = Expected("validation").Single();

        var validation = new LassoValidation(Problem("y", 70, true, 0), Array.ConvertAll(Numbers("fold"), fold => (int)fold));

        AssertClose(expected, validation.Curve.Skip(1).Take(expected.Length).Select(point => point.Deviance), 1e-8);
    }

    /// <summary>Copies, sums and rare indicators leave the solution without a unique form, so it is checked by what defines it.</summary>
    [Theory]
    [InlineData(false, 40)]
    [InlineData(false, 600)]
    [InlineData(true, 40)]
    [InlineData(true, 600)]
    public void Collinear_columns_still_meet_the_optimality_conditions(bool logistic, int columns)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            LassoProblem problem = Awkward(new Random(seed), logistic, columns);
            var path = new LassoPath(problem);
            foreach (double share in new[] { 0.9, 0.5, 0.1, 0.002, 0.3 })
            {
                path.MoveTo(share * path.LargestPenalty);

                AssertOptimal(problem, path, share * path.LargestPenalty);
            }
        }
    }

    [Fact]
    public void A_response_that_never_varies_keeps_nothing()
    {
        var problem = new LassoProblem(LassoFamily.Gaussian, Columns(70), Numbers("x9"), Numbers("w"));

        Assert.Empty(new LassoValidation(problem, [.. Enumerable.Range(0, 50).Select(row => row % 5)]).Best.Kept);
        Assert.Equal(4, new LassoPath(problem).Coefficients[0], 1e-12);
    }

    private static void AssertOptimal(LassoProblem problem, LassoPath path, double penalty)
    {
        // The awkward columns are standardised already, so their coefficients are those that the penalty sees.
        double[] coefficients = path.Coefficients;
        double[] predictor = problem.Predictor(coefficients);
        double[] fitted = problem.Family == LassoFamily.Logistic ? Array.ConvertAll(predictor, Evaluator.Expit) : predictor;
        double[] residuals = problem.Response.Minus(fitted).Times(problem.Weights);
        for (int column = 0; column < coefficients.Length; column++)
        {
            double score = Vectors.Dot(residuals, problem.Columns[column]);
            double bound = penalty * problem.Factors[column];
            double excess =
                coefficients[column] == 0 ? Math.Abs(score) - bound : Math.Abs(score - (bound * Math.Sign(coefficients[column])));
            Assert.True(excess < 1e-7, $"Column {column} is off by {excess} at the penalty {penalty}.");
        }
    }

    private static LassoProblem Awkward(Random random, bool logistic, int count)
    {
        const int Rows = 25;
        List<double[]> columns = [];
        while (columns.Count < count)
        {
            double[] first = Vectors.Of(Rows, _ => random.NextDouble());
            double[] rare = Vectors.Of(Rows, _ => random.Next(8) == 0 ? 1 : 0);
            columns.AddRange(first, first, rare, Array.ConvertAll(rare, value => 1 - value), first.Plus(rare));
        }

        double[] response = Vectors.Of(Rows, row => logistic ? row % 2 : columns[5][row] + random.NextDouble());
        double[] weights = Vectors.Of(Rows, _ => 0.1 + random.NextDouble());
        LassoFamily family = logistic ? LassoFamily.Logistic : LassoFamily.Gaussian;
        var raw = new LassoProblem(family, Design.Of(Rows, columns), response, weights);
        return new LassoProblem(family, Design.Of(Rows, raw.Columns[1..]), raw.Response, weights, unpenalised: 2);
    }

    private static LassoProblem Problem(string response, int columns, bool weighted, int unpenalised) =>
        new(
            response == "b" ? LassoFamily.Logistic : LassoFamily.Gaussian,
            Columns(columns),
            Numbers(response),
            weighted ? Numbers("w") : Vectors.Filled(Data.RowCount, 1),
            unpenalised
        );

    private static Design Columns(int count) =>
        Design.Of(Data.RowCount, Enumerable.Range(1, count).Select(j => Numbers($"x{j}")));

    private static double[] Numbers(string name) => Data.Find(name).Numbers;

    private static IEnumerable<double[]> Expected(string name) =>
        FromR("lasso.tsv").Where(line => line[0] == name).Select(line => Array.ConvertAll(line[1..], Parse));
}
