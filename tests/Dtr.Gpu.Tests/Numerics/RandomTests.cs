using MathNet.Numerics.Distributions;

namespace Dtr.Gpu.Tests;

public abstract class RandomTests
{
    private protected abstract IBackend Backend { get; }

    [SkippableFact]
    public void Philox_gives_the_known_answers_of_Random123()
    {
        // The counter, then the key.
        double[][] inputs =
        [
            [0, 0, 0, 0, 0, 0],
            [0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff],
            [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xa4093822, 0x299f31d0],
        ];

        double[][] results = Lanes.Run(Backend, inputs, 4, (input, output) =>
        {
            Bits Word(int slot) => Bits.LowWord(input[slot]);
            (Bits first, Bits second) = new LaneRandom(Word(4), Word(5), Word(0), Word(3)).Block(Word(1), Word(2));
            Bits[] words = [first >> 32, first & 0xffffffffUL, second >> 32, second & 0xffffffffUL];
            for (int i = 0; i < 4; i++)
            {
                output[i] = (words[i] | 0x4330000000000000UL).Real - (1L << 52);
            }
        });

        Assert.Equal([0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8], results[0]);
        Assert.Equal([0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd], results[1]);
        Assert.Equal([0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1], results[2]);
    }

    [SkippableFact]
    public void Draws_are_those_of_Core()
    {
        double[][] draws = Draw(1000);
        for (uint replicate = 0; replicate < draws.Length; replicate++)
        {
            var stream = new RandomStream((9L << 32) + 5, Purpose.ValuePatients, replicate, 3);
            Assert.Equal([stream.Uniform(14), stream.Uniform(15)], draws[replicate][..2]);
            Assert.Equal(stream.Normal(14), draws[replicate][2], 4e-15);
            Assert.Equal(stream.Normal(15), draws[replicate][3], 4e-15);
        }
    }

    [SkippableFact]
    public void Draws_pass_Kolmogorov_Smirnov_tests_and_are_uncorrelated()
    {
        const int Count = 50_000;
        double[][] draws = Draw(Count);
        for (int column = 0; column < 4; column++)
        {
            double[] probabilities = [.. draws.Select(row => column < 2 ? row[column] : Normal.CDF(0, 1, row[column])).Order()];
            Assert.InRange(
                probabilities.Select((probability, i) => Math.Abs(probability - ((i + 0.5) / Count))).Max(),
                0,
                1.95 / Math.Sqrt(Count)
            );
        }

        Assert.Equal(0, draws.Average(row => row[2] * row[3]), 3.3 / Math.Sqrt(Count));
    }

    private double[][] Draw(int replicates) =>
        Lanes.Run(
            Backend,
            [.. Enumerable.Range(0, replicates).Select(i => new double[] { i })],
            4,
            (input, output) =>
            {
                var random = new LaneRandom(Bits.LowWord(Shared.Real(0)), 9, Bits.LowWord(input[0]), (uint)Purpose.ValuePatients);
                (Real even, Real odd) = random.Uniforms(Shared.Integer(1), 3);
                (output[0], output[1]) = (even, odd);
                (output[2], output[3]) = LaneRandom.Normals(LaneRandom.Radius(even), odd);
            },
            5,
            7
        );
}
