namespace Dtr.Gpu.Tests;

/// <summary>Batches, memory, cancellation and failures.</summary>
public abstract class DeviceBackendTests
{
    private const int Work = 100;
    private const int TileBytes = Tiles.Width * (Work + 4) * sizeof(double);

    // Leaves the input plus 99 in the last slot of work, and doubles it in a later pass.
    private static readonly Kernel TwoPasses = Kernel.Record("TwoPasses", () =>
    {
        var scratch = new Scratch(0);
        Flow.Pass("Fill", () => Flow.For(Work, i => scratch[i + 2] = scratch[0] + i.Real));
        Flow.Pass("Double", () => scratch[1] = scratch[Work + 1] * Shared.Real(0));
    });

    private protected abstract WatchedDevice Watch();

    [SkippableFact]
    public void Batches_fit_the_memory_and_only_outputs_come_back()
    {
        WatchedDevice device = Watch();
        device.Limits = new DeviceLimits((5 * TileBytes) + 8, 1 << 30, 1);
        using DeviceBackend backend = device.Open();

        AssertRuns(backend, 1000);

        Assert.InRange(device.MostBytesHeld, 4 * TileBytes, device.Limits.Bytes);
        Assert.Equal(1024, device.ValuesRead);
        Assert.Equal(0, device.BytesHeld);
    }

    [SkippableFact]
    public void Batches_shrink_to_the_memory_that_is_really_free()
    {
        WatchedDevice device = Watch();
        using DeviceBackend backend = device.Open();

        device.FreeBytes = 3 * TileBytes;
        AssertRuns(backend, 1000);

        device.FreeBytes = TileBytes - 1;
        Assert.Contains(
            "smallest batch needs",
            Assert.Throws<ProblemException>(() => AssertRuns(backend, 1000)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(0, device.BytesHeld);
    }

    [SkippableFact]
    public void A_kernel_is_compiled_once_for_all_jobs_and_threads()
    {
        WatchedDevice device = Watch();
        using (DeviceBackend backend = device.Open())
        {
            Parallel.ForEach([0, 1, 31, 33, 500], lanes => AssertRuns(backend, lanes));
        }

        Assert.Equal((1, 1, 1), (device.Compiled, device.Opened, device.Closed));
    }

    [SkippableFact]
    public void Cancellation_stops_between_passes_and_keeps_the_compiled_kernel()
    {
        WatchedDevice device = Watch();
        using DeviceBackend backend = device.Open();
        using var cancellation = new CancellationTokenSource();
        device.Before = step => (step == "launch" ? cancellation : null)?.Cancel();

        Assert.Throws<OperationCanceledException>(() =>
            backend.Run(MakeJob(1000, (_, _) => Assert.Fail("No batch was finished.")), cancellation.Token)
        );

        Assert.Equal(1, Assert.Single(device.Launches).EndPass);
        Assert.Equal(0, device.BytesHeld);
        AssertRuns(backend, 10);
        Assert.Equal(1, device.Compiled);
    }

    [SkippableTheory]
    [InlineData("compile", 1)]
    [InlineData("allocate", 3)]
    [InlineData("write", 2)]
    [InlineData("launch", 3)]
    [InlineData("read", 1)]
    public void A_failure_frees_the_memory_and_the_next_job_gets_a_new_session(string failing, int occasion)
    {
        WatchedDevice device = Watch();
        using DeviceBackend backend = device.Open();
        device.Before = step => _ = step == failing && --occasion == 0 ? throw ProblemException.Environment("Broken.") : 0;

        Assert.Equal("Broken.", Assert.Throws<ProblemException>(() => AssertRuns(backend, 200)).Message);

        Assert.Equal((0L, 1), (device.BytesHeld, device.Closed));
        AssertRuns(backend, 200);
        Assert.Equal(2, device.Opened);
    }

    private protected static void AssertRuns(IBackend backend, int lanes)
    {
        var results = new List<double>();
        backend.Run(MakeJob(lanes, (_, block) => results.AddRange(block.Values[..block.Lanes])), CancellationToken.None);
        Assert.Equal(Enumerable.Range(0, lanes).Select(lane => 2.0 * (lane + Work - 1)), results);
    }

    private static Job MakeJob(int lanes, Transfer unpack) =>
        new(TwoPasses, lanes, [2], new ScratchShape(1, 1, Work), Pack, unpack);

    private static void Pack(int first, LaneBlock block)
    {
        for (int lane = 0; lane < block.Lanes; lane++)
        {
            block[0, lane] = first + lane;
        }
    }
}

public sealed class DeviceBackendOnPtx : DeviceBackendTests
{
    private protected override WatchedDevice Watch() => new(() => new PtxSession());

    [Fact]
    public void The_threads_of_a_warp_read_one_run_of_addresses_and_no_two_slots_meet()
    {
        long[] warp = [.. Enumerable.Range(64, 32).Select(lane => Tiles.Position(lane, 3, 7))];
        IEnumerable<long> all = Enumerable.Range(0, 96 * 7).Select(i => Tiles.Position(i / 7, i % 7, 7));

        Assert.Equal(Enumerable.Range(0, 32).Select(i => warp[0] + i), warp);
        Assert.Equal(Enumerable.Range(0, (int)Tiles.Length(70, 7)).Select(i => (long)i), all.Order());
    }
}

public sealed class DeviceBackendOnOpenCL : DeviceBackendTests
{
    private protected override WatchedDevice Watch()
    {
        DeviceInfo device = OpenCLDevice.Require();
        return new WatchedDevice(() => new IlgpuSession(device));
    }

    [SkippableFact]
    public void A_kernel_that_the_driver_refuses_is_a_problem_and_spoils_no_later_one()
    {
        using IBackend backend = BackendChoice.OpenDevice(OpenCLDevice.Require());
        Kernel refused = Kernel.Record("Refused", () => Flow.Pass("not a name in C", () => new Scratch(0).Tally(0, 42)));

        Problem problem = Assert
            .Throws<ProblemException>(() =>
                Lanes.Run(
                    backend,
                    refused,
                    [
                        [1],
                    ],
                    1,
                    0
                )
            )
            .Problem;

        Assert.Equal(ProblemKind.Environment, problem.Kind);
        Assert.Contains("could not compile the kernel", problem.Message, StringComparison.Ordinal);
        AssertRuns(backend, 100);
    }

    [SkippableFact]
    public void A_buffer_larger_than_the_device_is_refused_without_a_fault()
    {
        using var session = new IlgpuSession(OpenCLDevice.Require());

        Assert.Null(session.TryAllocate(1L << 42));
    }
}
