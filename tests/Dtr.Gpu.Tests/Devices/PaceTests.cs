namespace Dtr.Gpu.Tests;

/// <summary>A device is described by what each pass costs, so nothing here is timed.</summary>
public sealed class PaceTests
{
    private const int SideBySide = 4096;

    [Fact]
    public void Batches_grow_until_the_slowest_pass_fills_a_launch_and_quick_passes_share_one()
    {
        List<(Launch Launch, double Seconds)> launches = Drive([1e-5, 1e-5, 2e-3, 1e-5, 1.5e-3], 10_000_000, batches: 6);

        Assert.Equal([1, 2, 3, 4, 5], launches.Take(5).Select(launch => launch.Launch.EndPass));
        Assert.All(launches, launch => Assert.InRange(launch.Seconds, 0, Pace.TargetSeconds * 1.001));
        Assert.InRange(launches[^1].Launch.Lanes, 49 * SideBySide, 50 * SideBySide);
        Assert.Equal((3, 5), (launches[^1].Launch.FirstPass, launches[^1].Launch.EndPass));
    }

    [Fact]
    public void Memory_bounds_a_batch()
    {
        (Launch last, _) = Drive([1e-6, 1e-6], 10_016, batches: 4)[^1];

        Assert.Equal((10_016, 0, 2), (last.Lanes, last.FirstPass, last.EndPass));
    }

    [Fact]
    public void A_slow_kernel_keeps_the_device_busy_and_runs_a_pass_at_a_time() =>
        Assert.All(Drive([0.3, 0.3], 1_000_000, batches: 3), launch =>
            Assert.Equal((SideBySide, 0.3), (launch.Launch.Lanes, launch.Seconds))
        );

    [Fact]
    public void Batches_shrink_when_the_device_slows()
    {
        double[] costs = [1e-3];
        List<(Launch Launch, double Seconds)> launches = Drive(costs, 10_000_000, batches: 8, batch =>
            costs[0] = batch < 5 ? 1e-3 : 5e-3
        );

        Assert.True(launches[5].Seconds > 4 * Pace.TargetSeconds);
        Assert.InRange(launches[6].Seconds, 0.9 * Pace.TargetSeconds, 1.001 * Pace.TargetSeconds);
    }

    private static List<(Launch Launch, double Seconds)> Drive(
        double[] costs,
        int mostLanes,
        int batches,
        Action<int> beforeBatch = null
    )
    {
        var pace = new Pace(costs.Length, SideBySide, mostLanes);
        var launches = new List<(Launch, double)>();
        for (int batch = 0; batch < batches; batch++)
        {
            beforeBatch?.Invoke(batch);
            for (int first = 0, end; first < costs.Length; first = end)
            {
                end = pace.EndOfLaunch(first);
                var launch = new Launch
                {
                    Lanes = pace.Lanes,
                    FirstPass = first,
                    EndPass = end,
                };
                double seconds = costs[first..end].Sum() * Math.Ceiling((double)pace.Lanes / SideBySide);
                launches.Add((launch, seconds));
                pace.Record(launch, seconds);
            }

            pace.FinishBatch();
        }

        return launches;
    }
}
