using MathNet.Numerics.Distributions;

namespace Dtr.Core.Tests;

/// <summary>The search alone, on power curves whose answer is known.</summary>
public class SampleSizeSearchTests
{
    private static readonly PowerOptions Options = new(new BestRegimeAim());

    [Theory]
    [InlineData(0.9, 1, 0.8)]
    [InlineData(0.15, 1, 0.8)]
    [InlineData(0.03, 1, 0.9)]
    [InlineData(0.15, 25, 0.8)]
    [InlineData(0.15, 200, 0.95)]
    [InlineData(5, 10, 0.8)]
    public void Without_noise_it_finds_the_least_multiple_of_the_step(double effect, int step, double target)
    {
        double Power(int n) => Normal.CDF(0, 1, (effect * Math.Sqrt(n)) - 1.96);
        SampleSizeSearch search = Search(Options with { Target = target, Replicates = 1_000_000 }, step, Exact(Power));

        int least = Enumerable.Range(2, 20_000).Select(units => units * step).First(n => Power(n) >= target);
        Assert.Equal(least, search.Precise.Crossing());
        Assert.Equal(Power(least), search.Precise.PowerAt(least).Value, 1e-4);
        Assert.All(search.Points, point => Assert.Equal(0, point.Patients % step));
    }

    [Fact]
    public void The_interval_holds_the_answer_and_the_search_costs_a_few_runs()
    {
        // Far from a z test's curve: it starts at a quarter, and approaches 1 slowly.
        static double Power(int n) => 1 - (0.75 / (1 + (n / 200.0)));
        const int Answer = 550;
        const int Searches = 400;
        var random = new Random(1);
        int covered = 0;
        double patients = 0;
        for (int i = 0; i < Searches; i++)
        {
            PowerCurve curve = Search(Options, 1, Noisy).Precise;
            covered += curve.Crossing(PowerPoint.Quantile) <= Answer && Answer <= curve.Crossing(-PowerPoint.Quantile) ? 1 : 0;
        }

        Assert.InRange(covered, 0.93 * Searches, Searches);
        Assert.InRange(patients / Searches / Answer / Options.Replicates, 2, 4.5);

        PowerPoint Noisy(int n, int replicates)
        {
            patients += (double)n * replicates;
            double mean = replicates * Power(n);
            return new PowerPoint(n, replicates, (int)Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean * (1 - Power(n))))));
        }
    }

    [Fact]
    public void A_hopeless_search_stops_at_the_limit_without_a_full_run()
    {
        SampleSizeSearch search = Search(Options with { MostPatients = 5_010 }, 20, Exact(_ => 0.05));

        Assert.Empty(search.Precise.Points);
        Assert.Equal(5_000, search.Points.Max(point => point.Patients));
    }

    [Theory]
    [InlineData(0.797, false)]
    [InlineData(0.803, true)]
    public void A_curve_that_levels_off_at_the_target_has_no_upper_end(double ceiling, bool isReached)
    {
        PowerCurve curve = Search(Options, 1, Exact(n => Math.Min(ceiling, n / 500.0))).Precise;

        Assert.Equal(isReached, curve.Crossing() is >= 400 and < 520);
        Assert.Equal(isReached, curve.Crossing().HasValue);
        Assert.Null(curve.Crossing(-PowerPoint.Quantile));
        Assert.InRange(curve.Points.Count, 1, 20);
    }

    private static Func<int, int, PowerPoint> Exact(Func<int, double> power) =>
        (n, replicates) => new PowerPoint(n, replicates, (int)Math.Round(replicates * power(n)));

    private static SampleSizeSearch Search(PowerOptions options, int step, Func<int, int, PowerPoint> simulate)
    {
        var search = new SampleSizeSearch(options, step, simulate);
        search.Run(start: 300);
        return search;
    }
}
