using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Gpu.Tests;

/// <summary>The batched regressions, on every back end.</summary>
public abstract class RegressionTests
{
    private static readonly double[] SmallDesign = [1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 0, 1, 0, 1, 1, 0, 0, 1];
    private static readonly double[] SmallWeights = [1, 2, 0, 1, 3, 1, 0.5, 2];

    private readonly Random random = new(7);

    private protected abstract IBackend Backend { get; }

    [SkippableFact]
    public void Least_squares_equals_lm_in_R()
    {
        double[] response = [2.1, 3.9, 3.2, 6.8, 7.1, 5.5, 7.4, 9.9];

        RegressionBatch batch = LeastSquares(new(SmallDesign, response), new(SmallDesign, response, SmallWeights));

        AssertClose([0.732680722891567, 0.898192771084337, 1.92590361445783], batch[0].Coefficients, 1e-12);
        AssertClose([0.440734883397889, 0.082647880105506, 0.378740166611116], batch[0].StandardErrors, 1e-12);
        AssertClose([0.673836941501615, 0.915753109166283, 1.82436665131276], batch[1].Coefficients, 1e-12);
        AssertClose([0.529617282087395, 0.0844286373376037, 0.454270007305919], batch[1].StandardErrors, 1e-12);
    }

    [SkippableFact]
    public void Logistic_regression_equals_glm_in_R()
    {
        RegressionBatch batch = Logistic(
            new(SmallDesign, new double[] { 0, 1, 1, 0, 1, 1, 0, 1 }),
            new(SmallDesign, new double[] { 0, 0.5, 1, 0, 2.0 / 3, 1, 0, 1 }, SmallWeights)
        );

        AssertClose([-0.591051284090281, 0.138938988106837, 1.05234704995178], batch[0].Coefficients, 1e-11);
        AssertClose([1.7666912077356, 0.339500603954167, 1.54442733362236], batch[0].StandardErrors, 1e-11);
        AssertClose([-2.86929385888512, 0.523766528278588, 0.982952210069739], batch[1].Coefficients, 1e-11);
        AssertClose([2.55368752119295, 0.385229255604326, 1.77035777481257], batch[1].StandardErrors, 1e-11);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(25)]
    public void Least_squares_equals_QR_for_any_width(int terms)
    {
        double[][][] designs =
        [
            .. Enumerable.Range(0, 9).Select(_ => Enumerable.Range(0, terms).Select(j => Draw(41, j, 1)).ToArray()),
        ];
        double[][] responses = [.. designs.Select(columns => Add(Draw(41, 0, 1), columns[^1]))];

        RegressionBatch batch = LeastSquares([.. designs.Zip(responses, (columns, response) => Data(columns, response))]);

        for (int i = 0; i < designs.Length; i++)
        {
            Vector<double> expected = Matrix<double>
                .Build.DenseOfColumnArrays(designs[i])
                .QR()
                .Solve(Vector<double>.Build.Dense(responses[i]));
            Assert.InRange((expected - Vector<double>.Build.DenseOfEnumerable(batch[i].Coefficients)).L2Norm(), 0, 1e-11);
        }
    }

    [SkippableFact]
    public void Badly_scaled_columns_keep_their_digits_wherever_the_intercept_is()
    {
        (double[] one, double[] time, double[] tiny, double[] group) = (
            Draw(60, 1, 0),
            Draw(60, 1.7e9, 1),
            Draw(60, 0, 1e-12),
            Flips(Draw(60, 0, 1))
        );
        double[] response =
        [
            .. time.Select((t, row) => (2 * (t - 1.7e9)) + (1e12 * tiny[row]) + group[row] + Normal.Sample(random, 1e6, 0.1)),
        ];
        double[] other = [.. group.Select(x => 1 - x)];
        double[][][] designs =
        [
            [one, time, tiny, group],
            [time, tiny, group, one],
            [time, group, tiny, other],
        ];

        RegressionBatch batch = LeastSquares([.. designs.Select(columns => Data(columns, response))]);

        AssertClose(ExactLeastSquares.Solve(designs[0], response), batch[0].Coefficients, 1e-12);
        AssertClose(ExactLeastSquares.Solve(designs[1], response), batch[1].Coefficients, 1e-6);
        AssertClose(ExactLeastSquares.Solve(designs[2], response), batch[2].Coefficients, 1e-6);
        RegressionEstimate centred = LeastSquares(Data([one, [.. time.Select(t => t - 1.7e9)], tiny, group], response))[0];
        AssertClose(centred.StandardErrors.Skip(1), batch[0].StandardErrors.Skip(1), 1e-11);
    }

    [SkippableFact]
    public void A_polynomial_that_defeats_the_normal_equations_is_solved()
    {
        double[] x = Draw(80, 6, 1.5);
        double[][] powers = [.. Enumerable.Range(0, 10).Select(power => x.Select(value => Math.Pow(value, power)).ToArray())];
        double[] response = Add([.. x.Select(Math.Sin)], Draw(80, 0, 0.01));

        AssertClose(ExactLeastSquares.Solve(powers, response), LeastSquares(Data(powers, response))[0].Coefficients, 1e-6);
    }

    [SkippableFact]
    public void Exact_fits_succeed_and_have_no_standard_errors_without_a_row_to_spare()
    {
        RegressionBatch batch = LeastSquares(
            Data(
                [
                    [1, 1, 1],
                    [1, 2, 4],
                ],
                [5, 8, 14]
            ),
            Data(
                [
                    [1, 1],
                    [1, 2],
                ],
                [5, 8]
            ),
            Data(
                [
                    [1, 1, 1],
                    [1, 2, 4],
                ],
                [0, 0, 0]
            )
        );

        AssertClose([2, 3], batch[0].Coefficients, 1e-15);
        Assert.All(batch[0].StandardErrors, error => Assert.InRange(error, 0, 1e-14));
        AssertClose([2, 3], batch[1].Coefficients, 1e-15);
        Assert.Empty(batch[1].StandardErrors);
        Assert.Equal([0, 0], batch[2].Coefficients);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_failure_has_its_cause_and_no_numbers(bool logistic)
    {
        (double[] one, double[] x, double[] z, double[] y) = (
            Draw(30, 1, 0),
            Draw(30, 0, 1),
            Draw(30, 0, 1),
            Flips(Draw(30, 0, 0))
        );
        double[] time = Draw(30, 1e9, 1);
        (FailureCause Cause, RegressionInput Data)[] cases =
        [
            (FailureCause.None, Data([one, x, z], y)),
            (FailureCause.SingularDesign, Data([one, x, x], y)),
            (FailureCause.SingularDesign, Data([one, x, [.. x.Select(value => (0.3 * value) + 0.7)]], y)),
            (FailureCause.SingularDesign, Data([time, Add(time, z), z], y)),
            (FailureCause.SingularDesign, Data([one, new double[30], z], y)),
            (FailureCause.SingularDesign, Data([one[..2], x[..2], z[..2]], y[..2])),
            (FailureCause.SingularDesign, Data([one, x, z], y, new double[30])),
            (FailureCause.InvalidValue, Data([one, [double.NaN, .. x[1..]], z], y)),
            (FailureCause.InvalidValue, Data([one, [1e200, .. x[1..]], z], y)),
            (FailureCause.InvalidValue, Data([one, x, z], [double.PositiveInfinity, .. y[1..]])),
            (FailureCause.InvalidValue, Data([one, x, z], y, [-0.1, .. one[1..]])),
            (FailureCause.InvalidValue, Data([one, x, z], y, [double.NaN, .. one[1..]])),
            (logistic ? FailureCause.InvalidValue : FailureCause.None, Data([one, x, z], [2, .. y[1..]])),
            (logistic ? FailureCause.Separation : FailureCause.None, Data([one, x, z], one)),
            (
                logistic ? FailureCause.Separation : FailureCause.None,
                Data([one, x, z], [.. x.Select(value => value > 0.2 ? 1.0 : 0)])
            ),
            (
                logistic ? FailureCause.Separation : FailureCause.None,
                Data([one, x, [1, 1, .. new double[28]]], [1, 1, .. y[2..]])
            ),
        ];

        RegressionBatch batch = Solve(logistic, [.. cases.Select(test => test.Data)]);

        Assert.Equal(cases.Select(test => test.Cause), batch.Select(estimate => estimate.Status));
        Assert.All(batch, estimate =>
            Assert.Equal(estimate.Status == FailureCause.None ? 3 : 0, estimate.Coefficients.Count(double.IsFinite))
        );
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_result_does_not_depend_on_the_rest_of_the_batch(bool logistic)
    {
        RegressionInput[] dataSets =
        [
            .. Enumerable
                .Range(0, 14)
                .Select(i =>
                {
                    int rows = i < 8 ? 31 : 5 * i;
                    double[] x = Draw(rows, 0, 1);
                    double[] response = i == 2 ? Draw(rows, 1, 0) : Flips(x);
                    return Data(
                        [Draw(rows, 1, 0), Add(x, Draw(rows, i % 3 == 0 ? 1e8 : 0, 0))],
                        response,
                        i == 5 ? Draw(rows, 5, 1) : null
                    );
                }),
        ];

        Assert.Equal(dataSets.Select(data => Solve(logistic, data)[0]), Solve(logistic, dataSets));
    }

    [SkippableFact]
    public void Logistic_scores_vanish_with_strong_effects_outliers_and_timestamps()
    {
        double[] one = Draw(150, 1, 0);
        double[][] covariates =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(_ => Draw(150, 0, 1).Select(x => (x + 1e9 - 1e9) * (random.Next(30) == 0 ? 64 : 1)).ToArray()),
        ];
        double[][] responses = [.. covariates.Select(x => Flips([.. x.Select(value => (3 * value) - 2)]))];

        RegressionBatch batch = Logistic([.. covariates.Zip(responses, (x, y) => Data([one, x], y))]);
        RegressionBatch shifted = Logistic([.. covariates.Zip(responses, (x, y) => Data([one, Add(x, Draw(150, 1e9, 0))], y))]);

        for (int i = 0; i < covariates.Length; i++)
        {
            AssertScoresVanish([one, covariates[i]], responses[i], one, batch[i]);
            AssertClose(
                [batch[i].Coefficients[1], batch[i].StandardErrors[1]],
                [shifted[i].Coefficients[1], shifted[i].StandardErrors[1]],
                1e-10
            );
        }
    }

    [SkippableFact]
    public void Small_samples_separate_exactly_when_a_threshold_divides_the_responses()
    {
        double[] one = Draw(8, 1, 0);
        double[][] covariates =
        [
            .. Enumerable.Range(0, 400).Select(_ => Draw(8, 0, 1).Select(x => Math.Round(x * x * x, 1)).ToArray()),
        ];
        double[][] responses = [.. covariates.Select(Flips)];

        RegressionBatch batch = Logistic([.. covariates.Zip(responses, (x, y) => Data([one, x], y))]);

        Assert.InRange(batch.Count(estimate => estimate.Status == FailureCause.Separation), 20, 200);
        Assert.All(batch, (estimate, i) =>
        {
            ILookup<double, double> groups = responses[i].Zip(covariates[i]).ToLookup(row => row.First, row => row.Second);
            if (groups.Count == 1 || groups[0].Max() <= groups[1].Min() || groups[1].Max() <= groups[0].Min())
            {
                Assert.Equal(FailureCause.Separation, estimate.Status);
            }
            else
            {
                AssertScoresVanish([one, covariates[i]], responses[i], one, estimate);
            }
        });
    }

    [SkippableFact]
    public void Halved_steps_reach_a_maximum_that_whole_steps_overshoot()
    {
        double[][] columns =
        [
            [1, 1, 1, 1, 1, 1],
            [0, 0, 0.001, 100, -1, -1],
        ];
        (double[] response, double[] weights) = ([0, 1, 0, 0, 0, 1], [50, 1, 50, 1, 5, 10]);

        AssertScoresVanish(columns, response, weights, Logistic(Data(columns, response, weights))[0]);
    }

    private static void AssertScoresVanish(double[][] columns, double[] response, double[] weights, RegressionEstimate estimate)
    {
        Assert.Equal(FailureCause.None, estimate.Status);
        double[] logOdds = [.. response.Select((_, row) => columns.Select((x, j) => x[row] * estimate.Coefficients[j]).Sum())];
        double[] residuals = [.. response.Select((y, row) => weights[row] * (y - (1 / (1 + Math.Exp(-logOdds[row])))))];
        Assert.All(columns, column => Assert.InRange(column.Zip(residuals, (x, residual) => x * residual).Sum(), -1e-10, 1e-10));
    }

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double relative) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= relative * Math.Abs(a));

    private static RegressionInput Data(double[][] columns, double[] response, double[] weights = null) =>
        new(columns.SelectMany(column => column).ToArray(), response, weights);

    private static double[] Add(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x + y)];

    private double[] Draw(int rows, double mean, double sd) =>
        [.. Enumerable.Range(0, rows).Select(_ => Normal.Sample(random, mean, sd))];

    private double[] Flips(double[] logOdds) => [.. logOdds.Select(x => random.NextDouble() < 1 / (1 + Math.Exp(-x)) ? 1.0 : 0)];

    private RegressionBatch LeastSquares(params RegressionInput[] dataSets) => Solve(logistic: false, dataSets);

    private RegressionBatch Logistic(params RegressionInput[] dataSets) => Solve(logistic: true, dataSets);

    private RegressionBatch Solve(bool logistic, params RegressionInput[] dataSets) =>
        new Regressions(dataSets, logistic).Solve(Backend, null, CancellationToken.None);
}

public sealed class RegressionsOn2Lanes : RegressionTests
{
    private protected override IBackend Backend => new CpuBackend(width: 2);
}

public sealed class RegressionsOn8Lanes : RegressionTests
{
    private protected override IBackend Backend => new CpuBackend(width: 8);
}

public sealed class RegressionsOnOpenCL : RegressionTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;
}

public sealed class RegressionsOnPtx : RegressionTests
{
    private protected override IBackend Backend => TestDevices.PtxSample(16);
}
