namespace Dtr.Gpu.Tests;

/// <summary>Kernels that ILGPU 1.5.3, given ordinary IL, would compile to wrong numbers in silence.</summary>
public abstract class CompilerFaultTests
{
    private protected abstract IBackend Backend { get; }

    [SkippableFact]
    public void A_choice_between_one_and_zero_is_not_a_subnormal() =>
        Assert.Equal([1.0, 0.0], Lanes.Map(Backend, [3, -3], x => (x > 0).Indicator));

    [SkippableFact]
    public void A_product_of_two_to_the_63_or_more_stays_unsigned()
    {
        double[][] results = Lanes.Run(
            Backend,
            [
                [uint.MaxValue],
                [0xC0000001],
                [5],
            ],
            2,
            (input, output) =>
            {
                Bits product = Bits.MultiplyLow(Bits.LowWord(input[0]), Philox.FirstMultiplier);
                output[0] = ToReal(product >> 32);
                output[1] = ToReal((product + product) >> 33);
            }
        );

        ulong[] products = [.. new ulong[] { uint.MaxValue, 0xC0000001, 5 }.Select(word => word * Philox.FirstMultiplier)];
        Assert.Equal(products.Select(product => new double[] { product >> 32, (product + product) >> 33 }), results);

        static Real ToReal(Bits word) => (word | 0x4330000000000000).Real - (1L << 52);
    }

    [SkippableFact]
    public void A_comparison_with_NaN_is_false_in_branches_and_loops()
    {
        double[][] results = Lanes.Run(
            Backend,
            [
                [double.NaN],
                [2],
                [0],
            ],
            3,
            (input, output) =>
            {
                Real x = input[0];
                output[0] = 0;
                output[1] = 0;
                Flow.When(x > 1, () => output[0] = (x > 1).Indicator);
                Flow.When(!(x <= 1), () => output[1] = (!(x <= 1)).Indicator);

                var rest = new Variable(x);
                var turns = new Variable(0);
                Flow.While(() =>
                {
                    turns.Value += (!(rest.Value <= 0) & (turns.Value < 5)).Indicator;
                    rest.Value -= 1;
                    return !(rest.Value <= 0) & (turns.Value < 5);
                });

                output[2] = turns.Value;
            }
        );

        Assert.Equal(
            [
                [0, 1, 5],
                [1, 1, 2],
                [0, 0, 0],
            ],
            results
        );
    }

    [SkippableFact]
    public void Constants_are_not_regrouped_and_products_are_fused_only_on_request()
    {
        const double x = 1 + (1.0 / (1 << 30));
        double[][] results = Lanes.Run(
            Backend,
            [
                [x],
            ],
            4,
            (input, output) =>
            {
                output[0] = input[0] + Elementary.Rounder + -Elementary.Rounder;
                output[1] = input[0] * 1e300 * 1e300 * 1e-300;
                output[2] = (input[0] * input[0]) - (1 + (2.0 / (1 << 30)));
                output[3] = Real.Fma(input[0], input[0], -(1 + (2.0 / (1 << 30))));
            }
        );

        Assert.Equal([1, double.PositiveInfinity, 0, Math.Pow(2, -60)], results[0]);
    }

    [SkippableFact]
    public void Special_constants_keep_their_bits_and_division_rounds_toward_zero()
    {
        double[][] results = Lanes.Run(
            Backend,
            [
                [1],
            ],
            3,
            (input, output) =>
            {
                var zero = new Variable(-0.0);
                Flow.For(Shared.Integer(0), _ => zero.Value = input[0]);
                output[0] = 1 / zero.Value;
                output[1] = input[0] * double.Epsilon * 3;
                output[2] = (Shared.Integer(1) / 2).Real;
            },
            0,
            -7
        );

        Assert.Equal([double.NegativeInfinity, 3 * double.Epsilon, -3], results[0]);
    }

    [SkippableFact]
    public void A_value_from_before_the_last_turn_of_a_loop_survives_it()
    {
        double[][] results = Lanes.Run(
            Backend,
            [
                [1],
            ],
            4,
            (input, output) =>
            {
                (Variable before, Variable now) = (new Variable(0), new Variable(input[0]));
                Flow.While(() =>
                {
                    before.Value = now.Value;
                    now.Value *= 2;
                    return now.Value < 10;
                });

                output[0] = before.Value;
                output[1] = now.Value;
                Flow.For(Shared.Integer(0), _ => (before.Value, now.Value) = (now.Value, before.Value));
                output[2] = before.Value;
                output[3] = now.Value;
            },
            3
        );

        Assert.Equal([8, 16, 16, 8], results[0]);
    }
}

public sealed class CompilerFaultsOnOpenCL : CompilerFaultTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;
}

public sealed class CompilerFaultsOnPtx : CompilerFaultTests
{
    private protected override IBackend Backend => TestDevices.Ptx;
}
