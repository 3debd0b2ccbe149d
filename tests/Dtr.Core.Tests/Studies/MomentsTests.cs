using FsCheck.Xunit;

namespace Dtr.Core.Tests;

public class MomentsTests
{
    [Property(Replay = "(11,13)", MaxTest = 100)]
    public void Joined_moments_are_those_of_the_whole_sample(int seed, byte split)
    {
        double[] sample = Skewed(seed, 255);

        Moments joined = Moments.Of(sample.AsSpan(0, split)).Join(Moments.Of(sample.AsSpan(split)));

        double mean = sample.Average();
        Assert.Equal(255, joined.Count);
        Assert.Equal(mean, joined.Mean, 1e-12);
        Assert.Equal(sample.Sum(x => Math.Pow(x - mean, 2)), joined.Squares, 1e-9);
        Assert.Equal(sample.Sum(x => Math.Pow(x - mean, 3)), joined.Cubes, 1e-8);
        Assert.Equal(sample.Sum(x => Math.Pow(x - mean, 4)), joined.Fourths, 1e-7);
    }

    [Property(Replay = "(17,19)", MaxTest = 100)]
    public void Joined_pairs_are_those_of_the_whole_sample(int seed, byte split)
    {
        double[] x = Skewed(seed, 255);
        double[] y = [.. x.Zip(Skewed(seed + 1, 255), (a, b) => b - (2 * a))];

        PairedMoments joined = PairedMoments
            .Of(x.AsSpan(0, split), y.AsSpan(0, split))
            .Join(PairedMoments.Of(x.AsSpan(split), y.AsSpan(split)));

        Moments combination = Moments.Of([.. x.Zip(y, (a, b) => (3 * a) + (0.5 * b))]);
        Assert.Equal(combination.Mean, (3 * joined.MeanX) + (0.5 * joined.MeanY), 1e-12);
        Assert.Equal(Math.Sqrt(combination.Variance / 255), joined.ErrorOf(3, 0.5), 1e-12);
    }

    [Fact]
    public void A_large_mean_costs_the_spread_no_digits()
    {
        double[] sample = [.. Enumerable.Range(0, 640).Select(i => 1e12 + (i % 2))];

        Moments joined = sample.Chunk(64).Select(block => Moments.Of(block)).Aggregate((left, right) => left.Join(right));

        Assert.Equal(new Moments(640, 1e12 + 0.5, 160, 0, 40), joined);
    }

    [Fact]
    public void A_constant_sample_has_its_own_mean_and_no_spread()
    {
        Moments moments = Moments.Of([.. Enumerable.Repeat(0.1, 63)]);

        Assert.Equal(new MonteCarloFigure(0.1, 0), Figures.Mean(moments).Value);
        Assert.Equal(new MonteCarloFigure(0, 0), Figures.Sd(moments).Value);
    }

    [Fact]
    public void The_mse_and_its_error_are_those_of_the_squared_errors()
    {
        double[] sample = Skewed(5, 500);

        MonteCarloFigure mse = Figures.Mse(Moments.Of(sample), truth: 0.3).Value;

        MonteCarloFigure direct = Figures.Mean(Moments.Of([.. sample.Select(x => (x - 0.3) * (x - 0.3))])).Value;
        Assert.Equal(direct.Value, mse.Value, 1e-12);
        Assert.Equal(direct.Mcse.Value, mse.Mcse.Value, 1e-12);
    }

    [Fact]
    public void Figures_that_a_sample_cannot_give_are_absent()
    {
        Moments one = Moments.Of([2]);
        Moments overflowing = Moments.Of([1e200, -1e200]);

        Assert.False(Figures.Mean(default).HasValue);
        Assert.False(Figures.Mse(default, 0).HasValue);
        Assert.False(Figures.Share(0, 0).HasValue);
        Assert.False(Figures.Efficiency(default).HasValue);
        Assert.False(Figures.ValueSd(default).HasValue);
        Assert.False(Figures.Sd(one).HasValue);
        Assert.False(Figures.Mse(one, double.NaN).HasValue);
        Assert.False(Figures.Sd(overflowing).HasValue);
        Assert.Equal(new MonteCarloFigure(2, default), Figures.Mean(one).Value);
        Assert.Equal(new MonteCarloFigure(1, default), Figures.Mse(one, 3).Value);
    }

    private static double[] Skewed(int seed, int count) =>
        [.. Enumerable.Range(0, count).Select(i => -Math.Log(new RandomStream(seed, Purpose.Data, 1, 0).Uniform(i)))];
}
