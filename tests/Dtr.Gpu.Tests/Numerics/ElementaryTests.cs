using MathNet.Numerics;

namespace Dtr.Gpu.Tests;

public abstract class ElementaryTests
{
    private static readonly double[] Edges =
    [
        0,
        1,
        -1,
        5e-324,
        1e-310,
        1e308,
        -1e308,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    private protected abstract IBackend Backend { get; }

    [SkippableFact]
    public void Exp_is_accurate_from_underflow_to_overflow() =>
        AssertClose(Elementary.Exp, Math.Exp, [.. Between(-750, 712), .. Between(-1, 1), .. Edges], 4e-16, 1e-323);

    [SkippableFact]
    public void Log_is_accurate_near_one_and_for_subnormals() =>
        AssertClose(
            Elementary.Log,
            Math.Log,
            [.. Between(-744, 709).Select(Math.Exp), .. Between(0.5, 2), .. Between(0.9999, 1.0001), .. Edges],
            5e-16
        );

    [SkippableFact]
    public void Sine_and_cosine_are_accurate_for_large_angles()
    {
        double[] angles = [.. Between(-7, 7), .. Between(-1e12, 1e12), 0, double.NaN, double.PositiveInfinity];
        AssertClose(x => Elementary.SinCos(x).Sine, Math.Sin, angles, 0, 6e-16);
        AssertClose(x => Elementary.SinCos(x).Cosine, Math.Cos, angles, 0, 6e-16);
    }

    [SkippableFact]
    public void Pnorm_keeps_its_accuracy_in_the_tail()
    {
        AssertClose(Elementary.Pnorm, x => SpecialFunctions.Erfc(-x / Math.Sqrt(2)) / 2, [.. Between(-3, 9), .. Edges], 5e-15);

        // From mpmath's ncdf at 50 digits.
        var tail = new Dictionary<double, double>
        {
            [-10] = 7.619853024160525e-24,
            [-20] = 2.7536241186062337e-89,
            [-37] = 5.725571222524577e-300,
        };
        AssertClose(Elementary.Pnorm, x => tail[x], [.. tail.Keys], 1e-15);
    }

    [SkippableFact]
    public void Odds_give_the_logistic_function()
    {
        AssertClose(Elementary.Expit, x => 1 / (1 + Math.Exp(-x)), [.. Between(-40, 40), .. Edges], 6e-16);
        AssertClose(x => -Odds.FromLog(x).Residual(0), x => 1 / (1 + Math.Exp(-x)), [.. Between(-30, 30), .. Edges], 3e-15, 1e-299);
        AssertClose(x => Odds.Roughly(x).Ratio, Math.Exp, Between(-30, 30), 1e-5);
    }

    [SkippableFact]
    public void Halves_round_to_even() =>
        AssertClose(Elementary.Round, Math.Round, [0.5, 1.5, 2.5, -2.5, 0.49999999999999994, 3.7, .. Edges], 0);

    [SkippableFact]
    public void Powers_follow_the_rules_of_C_and_are_exact_for_whole_numbers()
    {
        double[] values =
        [
            0,
            1,
            -1,
            2,
            -2,
            3,
            10,
            0.5,
            -0.5,
            1.7,
            -3,
            double.PositiveInfinity,
            double.NegativeInfinity,
            double.NaN,
        ];
        double[][] pairs = [.. values.SelectMany(x => values.Select(y => new[] { x, y }))];
        double[][] results = Lanes.Run(Backend, pairs, 2, (input, output) =>
        {
            output[0] = Elementary.Power(input[0], input[1]);
            output[1] = Elementary.Power(input[0], -3);
        });

        Assert.All(pairs.Zip(results), test =>
        {
            double expected = Math.Pow(test.First[0], test.First[1]);
            bool exact = test.First.All(double.IsInteger) && test.First[1] >= 0;
            AssertClose(expected, test.Second[0], exact ? 0 : 4e-15, 0, test.First[0]);
            AssertClose(Math.Pow(test.First[0], -3), test.Second[1], 5e-16, 0, test.First[0]);
        });
    }

    private static double[] Between(double low, double high)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 5000).Select(_ => low + ((high - low) * random.NextDouble()))];
    }

    private static void AssertClose(double expected, double actual, double relative, double absolute, double at)
    {
        bool close =
            expected.Equals(actual)
            || (double.IsFinite(expected) && Math.Abs(expected - actual) <= (relative * Math.Abs(expected)) + absolute);
        Assert.True(close, $"At {at:R}: expected {expected:R}, got {actual:R}");
    }

    private void AssertClose(
        Func<Real, Real> function,
        Func<double, double> expected,
        double[] points,
        double relative,
        double absolute = 0
    )
    {
        double[] results = Lanes.Map(Backend, points, function);
        for (int i = 0; i < points.Length; i++)
        {
            AssertClose(expected(points[i]), results[i], relative, absolute, points[i]);
        }
    }
}
