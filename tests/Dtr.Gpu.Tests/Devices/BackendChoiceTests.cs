namespace Dtr.Gpu.Tests;

public sealed class BackendChoiceTests
{
    private static readonly JobSize Large = new(1_000_000_000, 1000, 10);
    private static readonly JobSize Small = new(10_000, 200, 5);

    private static readonly DeviceInfo Display = new(Backend.Cuda, 0, "Display") { IsGpu = true, Processors = 8 };
    private static readonly DeviceInfo Compute = new(Backend.Cuda, 1, "Compute") { IsGpu = true, Processors = 100 };
    private static readonly DeviceInfo Pocl = new(Backend.OpenCL, 0, "PoCL") { Processors = 128 };
    private static readonly DeviceInfo Integrated = new(Backend.OpenCL, 1, "Integrated")
    {
        IsGpu = true,
        Processors = 96,
        WhyUnusable = "No float64.",
    };
    private static readonly DeviceInfo Radeon = new(Backend.OpenCL, 2, "Radeon") { IsGpu = true, Processors = 60 };

    [Fact]
    public void Auto_takes_the_largest_usable_gpu_and_prefers_cuda()
    {
        Assert.Equal(Compute, Choose(new(), Large, Display, Compute, Pocl, Integrated, Radeon));
        Assert.Equal(Radeon, Choose(new(), Large, Pocl, Integrated, Radeon));
    }

    [Fact]
    public void Auto_passes_over_what_is_no_gpu_or_has_no_float64()
    {
        Assert.Null(Choose(new(), Large, Pocl, Integrated));
        Assert.Null(Choose(new(), Large));
    }

    [Theory]
    [InlineData(10_000, 200, 5, false)]
    [InlineData(1000, 100_000, 10, false)]
    [InlineData(10_000_000, 1_000_000, 10, false)]
    [InlineData(2_500_000, 200, 8, true)]
    public void Auto_asks_no_driver_about_a_job_that_is_small_narrow_long_or_mostly_data(
        long lanes,
        long patients,
        int terms,
        bool sendsData
    )
    {
        var size = new JobSize(lanes, patients, terms) { SendsData = sendsData };

        Assert.Null(BackendChoice.Choose(new() { Threads = 1 }, size, _ => throw new InvalidOperationException()));
    }

    [Fact]
    public void A_named_back_end_or_device_is_used_whatever_the_size()
    {
        Assert.Equal(Compute, Choose(new() { Backend = Backend.Cuda }, Small, Display, Compute));
        Assert.Equal(Display, Choose(new() { Backend = Backend.Cuda, Device = 0 }, Small, Display, Compute));
        Assert.Equal(Pocl, Choose(new() { Backend = Backend.OpenCL }, Small, Pocl, Integrated));
        Assert.Equal(Radeon, Choose(new() { Backend = Backend.OpenCL }, Small, Pocl, Integrated, Radeon));
        Assert.Equal(Compute, Choose(new() { Device = 1 }, Small, Display, Compute, Pocl, Integrated));
        Assert.Null(Choose(new() { Backend = Backend.Cpu }, Large, Display));
    }

    [Theory]
    [InlineData(Backend.Cuda, null, ProblemKind.Environment, "The cuda back end cannot be used. No driver.")]
    [InlineData(Backend.OpenCL, 1, ProblemKind.Environment, "OpenCL device 1 (Integrated) cannot be used. No float64.")]
    [InlineData(Backend.Auto, 1, ProblemKind.Environment, "OpenCL device 1 (Integrated) cannot be used. No float64.")]
    [InlineData(
        Backend.OpenCL,
        2,
        ProblemKind.Environment,
        "no opencl device 2. Found: OpenCL device 0 (PoCL), OpenCL device 1 (Integrated)"
    )]
    [InlineData(Backend.Auto, 2, ProblemKind.Environment, "no cuda or opencl device 2")]
    [InlineData(Backend.OpenCL, -1, ProblemKind.Usage, "numbered from 0")]
    [InlineData(Backend.Cpu, 1, ProblemKind.Usage, "only device 0")]
    [InlineData((Backend)9, null, ProblemKind.Usage, "auto, cpu, cuda or opencl")]
    public void What_is_named_and_cannot_be_used_is_a_problem(Backend backend, int? device, ProblemKind kind, string message)
    {
        var options = new EngineOptions { Backend = backend, Device = device is { } index ? Maybe.Some(index) : default };

        Problem problem = Assert.Throws<ProblemException>(() => Choose(options, Large, Pocl, Integrated)).Problem;

        Assert.Equal(kind, problem.Kind);
        Assert.Contains(message, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void No_threads_or_an_ambiguous_device_is_wrong_usage()
    {
        Assert.Equal(ProblemKind.Usage, Assert.Throws<ProblemException>(() => Choose(new() { Threads = 0 }, Small)).Problem.Kind);
        Assert.Equal(
            ProblemKind.Usage,
            Assert.Throws<ProblemException>(() => Choose(new() { Device = 0 }, Small, Display, Pocl)).Problem.Kind
        );
    }

    [Fact]
    public void Only_auto_goes_to_the_cpu_when_a_gpu_does_not_open()
    {
        Assert.Equal("cpu", Open(new()).Name);
        Assert.Throws<ProblemException>(() => Open(new() { Backend = Backend.Cuda }));
        Assert.Throws<ProblemException>(() => Open(new() { Device = 0 }));

        static IBackend Open(EngineOptions options) =>
            BackendChoice.Open(options, Large, Survey(Display), _ => throw ProblemException.Environment("Busy."));
    }

    [Fact]
    public void Every_back_end_is_listed_with_devices_or_with_a_reason()
    {
        DeviceList list = DeviceList.Find();

        Backend[] listed =
        [
            .. list.Devices.Select(device => device.Backend).Distinct(),
            .. list.Missing.Select(missing => missing.Backend),
        ];
        Assert.Equal([Backend.Cpu, Backend.Cuda, Backend.OpenCL], listed.Order());
        Assert.True(list.Devices[0].IsUsable);
    }

    private static DeviceInfo Choose(EngineOptions options, JobSize size, params DeviceInfo[] devices) =>
        BackendChoice.Choose(options, size, Survey(devices));

    private static Func<Backend, DeviceList> Survey(params DeviceInfo[] devices) =>
        backend =>
        {
            ValueList<DeviceInfo> own = [.. devices.Where(device => device.Backend == backend)];
            return new DeviceList(own, own.Count == 0 ? [new MissingBackend(backend, "No driver.")] : []);
        };
}
