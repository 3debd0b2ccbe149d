namespace Dtr.Gpu.Tests;

/// <summary>What every back end must do with each construct of the kernel language.</summary>
public abstract class LanguageTests
{
    private static readonly double[] Awkward = [0, 1, -1, 0.1, 2.5, -7.25, 1e300, 5e-324, double.PositiveInfinity, double.NaN];

    private protected abstract IBackend Backend { get; }

    [SkippableFact]
    public void Operations_match_scalar_arithmetic_to_the_bit()
    {
        (Func<Real, Real, Real> Kernel, Func<double, double, double> Expected)[] cases =
        [
            ((a, b) => a + b, (a, b) => a + b),
            ((a, b) => a - b, (a, b) => a - b),
            ((a, b) => (a * b) + 0.3, (a, b) => (a * b) + 0.3),
            ((a, b) => a / b, (a, b) => a / b),
            ((a, b) => Real.Fma(-a, b, a * b), (a, b) => Math.FusedMultiplyAdd(-a, b, a * b)),
            ((a, b) => Real.Sqrt(Real.Abs(a)) + Real.Floor(b), (a, b) => Math.Sqrt(Math.Abs(a)) + Math.Floor(b)),
            (Real.Min, (a, b) => a < b ? a : b),
            (Real.Max, (a, b) => a > b ? a : b),
            ((a, _) => Real.Min(2, a), (a, _) => 2 < a ? 2 : a),
            ((a, b) => (a < b).Indicator, (a, b) => a < b ? 1 : 0),
            ((a, b) => (!(a >= b)).Indicator, (a, b) => a >= b ? 0 : 1),
            (
                (a, b) => Real.Select(a.EqualTo(b) | (a.IsNaN & b.IsFinite), 3, b),
                (a, b) => a == b || (double.IsNaN(a) && double.IsFinite(b)) ? 3 : b
            ),
        ];

        double[][] inputs = [.. Awkward.SelectMany(a => Awkward.Select(b => new[] { a, b }))];
        double[][] results = Lanes.Run(Backend, inputs, cases.Length, (input, output) =>
        {
            for (int i = 0; i < cases.Length; i++)
            {
                output[i] = cases[i].Kernel(input[0], input[1]);
            }
        });

        Assert.Equal(inputs.Select(pair => cases.Select(test => test.Expected(pair[0], pair[1])).ToArray()), results);
    }

    [SkippableFact]
    public void Counted_loops_nest_and_may_be_empty()
    {
        double[][] results = Lanes.Run(
            Backend,
            [
                [1],
                [2],
                [3],
            ],
            1,
            (input, output) =>
            {
                var sum = new Variable(0);
                Integer count = Shared.Integer(0);
                Flow.For(count, i =>
                    Flow.For(i, Integer.Min(count / 2, 9), 2, j => sum.Add(input[0], Shared.Real(1) * ((i * 10) + j).Real))
                );
                output[0] = sum.Value;
            },
            7,
            0.5
        );

        // (i, j) runs over (0, 0), (0, 2), (1, 1) and (2, 2).
        Assert.Equal([17.5, 35, 52.5], results.Select(row => row[0]));
    }

    [SkippableFact]
    public void Each_lane_iterates_for_as_long_as_it_needs()
    {
        double[] steps = Lanes.Map(Backend, [1, 6, 7, 27, 2], start =>
        {
            var value = new Variable(start);
            var count = new Variable(0);
            Flow.While(() =>
            {
                Real now = value.Value;
                Real next = Real.Select(Real.Floor(now * 0.5).EqualTo(now * 0.5), now * 0.5, Real.Fma(now, 3, 1));
                value.Value = Real.Select(now > 1, next, now);
                count.Value += (now > 1).Indicator;
                return value.Value > 1;
            });

            Flow.When(start > 20, () => count.Value = Real.Select(start > 20, -count.Value, count.Value));
            return count.Value;
        });

        Assert.Equal([0, 8, 16, -111, 1], steps);
    }

    [SkippableFact]
    public void Passes_and_routines_share_scratch()
    {
        Kernel kernel = Kernel.Record("Passes", () =>
        {
            var scratch = new Scratch(0);
            Routine swap = Routine.Define("Swap", 2, at => (scratch[at[0]], scratch[at[1]]) = (scratch[at[1]], scratch[at[0]]));
            Flow.Pass("Clear", () => Flow.For(1, 4, slot => scratch[slot] = 0));
            Flow.Pass("Tally", () => Flow.For(2, _ => scratch.From(1).Tally(scratch[0], 1.5)));
            Flow.Pass("Swap", () => swap.Call(1, 3));
        });

        Assert.Equal(
            [
                [0, 0, 3],
                [3, 0, 0],
                [0, 3, 0],
            ],
            Lanes.Run(
                Backend,
                kernel,
                [
                    [0.9],
                    [2],
                    [1.2],
                ],
                3,
                0
            )
        );
    }

    [SkippableFact]
    public void Interleaved_strands_update_a_variable_in_order()
    {
        double[] results = Lanes.Map(Backend, [1, 2], x =>
        {
            var digits = new Variable(0);
            Flow.Interleave(3, strand =>
                digits.Value = Real.Fma(digits.Value, 10, strand == 0 ? Real.Sqrt(x * x) + 3 : x + strand)
            );
            return digits.Value;
        });

        Assert.Equal([423, 534], results);
    }

    [SkippableFact]
    public void A_long_routine_reuses_its_locals()
    {
        double[] results = Lanes.Map(Backend, [0.25], x => Enumerable.Range(0, 700).Aggregate(x, (y, _) => 3.9 * y * (1 - y)));

        Assert.Equal(Enumerable.Range(0, 700).Aggregate(0.25, (y, _) => 3.9 * y * (1 - y)), results[0]);
    }
}
