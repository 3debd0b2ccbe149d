using System.Text.Json;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Cli.Tests;

public sealed class DevicesCommandTests
{
    [Fact]
    public void The_cpu_comes_first_and_every_back_end_is_accounted_for()
    {
        JsonElement list = Tool.Run("devices", "--json").Json;

        JsonElement cpu = list.GetProperty("devices")[0];
        Assert.Equal(("cpu", true), (cpu.GetProperty("backend").GetString(), cpu.GetProperty("usable").GetBoolean()));
        IEnumerable<JsonElement> all = list.GetProperty("devices")
            .EnumerateArray()
            .Concat(list.GetProperty("missing").EnumerateArray());
        Assert.Equal(["cpu", "cuda", "opencl"], all.Select(item => item.GetProperty("backend").GetString()).Distinct().Order());
        Assert.Contains("-bit vectors", Tool.Run("devices").Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_list_says_why_a_device_or_a_back_end_cannot_be_used()
    {
        var device = new DeviceInfo(Backend.OpenCL, 0, "Iris\u001b[2J") { IsGpu = true, WhyUnusable = "No float64." };
        var list = new DeviceList([device], [new MissingBackend(Backend.Cuda, "No driver.")]);

        string text = DeviceText.Of(list);

        Assert.Contains("): No float64.", text, StringComparison.Ordinal);
        Assert.Contains("No cuda device: No driver.", text, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', text);
        JsonElement json = JsonSerializer.Deserialize<JsonElement>(DeviceJson.Of(list));
        Assert.Equal("No float64.", json.GetProperty("devices")[0].GetProperty("reason").GetString());
    }

    [Fact]
    public void Flags_that_cannot_apply_are_refused()
    {
        Tool.Run("devices", "--backend", "opencl").Failed(2, "--backend", "only with --compare");
        Tool.Run("devices", "--compare", "--backend", "cpu").Failed(2, "cuda or opencl");
        Tool.Run("devices", "--compare", "--backend", "cuda", "--device", "99").Failed(1, "cuda");
    }

    [Fact]
    public void A_back_end_that_is_named_and_unusable_is_never_replaced_by_the_cpu() =>
        Tool.Run("simulate", "one-decision", "--replicates", "64", "--backend", "cuda", "--device", "99").Failed(1, "cuda");

    [SkippableFact]
    public void An_opencl_device_agrees_with_the_cpu_on_every_kind_of_work()
    {
        RequireOpenCL();

        JsonElement comparison = Tool.Run("devices", "--compare", "--backend", "opencl", "--replicates", "100", "--json").Json;

        Assert.True(comparison.GetProperty("agrees").GetBoolean());
        Assert.Equal(
            [0, 0, 0, 0],
            comparison.GetProperty("work").EnumerateArray().Select(work => work.GetProperty("different").GetInt32())
        );
        Assert.All(comparison.GetProperty("work").EnumerateArray(), work =>
            Assert.True(work.GetProperty("numbers").GetInt32() > 1000)
        );
    }

    [SkippableFact]
    public void A_sweep_on_opencl_says_so_and_gives_the_figures_of_the_cpu()
    {
        RequireOpenCL();

        (JsonElement onDevice, JsonElement onCpu) = (Simulate("opencl"), Simulate("cpu"));

        Assert.Equal("opencl", onDevice.GetProperty("backend").GetString());
        Assert.Equal(onCpu.GetProperty("cells").GetRawText(), onDevice.GetProperty("cells").GetRawText());

        static JsonElement Simulate(string backend) =>
            Tool.Run(
                "simulate",
                "one-decision",
                "--replicates",
                "300",
                "--sweep",
                "n=100:200:100",
                "--backend",
                backend,
                "--json"
            ).Json;
    }

    [Theory]
    [InlineData(2.0, 0, "to the last bit")]
    [InlineData(2.0000000001, 1, "within 1e-09")]
    [InlineData(2.00000001, 1, "differ from the CPU's")]
    [InlineData(double.NaN, 1, "differ from the CPU's")]
    public void A_comparison_notices_a_wrong_number(double onDevice, int different, string verdict)
    {
        using CpuBackend cpu = new(),
            rival = new();
        var trial = new Trial("Sum", (backend, _, _) => () => [1, backend == rival ? onDevice : 2]);

        TrialResult result = DeviceComparison.Compare(trial, cpu, rival, 1, CancellationToken.None);

        Assert.Equal((2, different), (result.Numbers, result.Different));
        Assert.Contains(verdict, DeviceText.Of(new DeviceComparison(Drivers.Cpu, 1, 1, [result])), StringComparison.Ordinal);
    }

    private static void RequireOpenCL() =>
        Skip.IfNot(
            DeviceList.Find().Devices.Any(device => device is { Backend: Backend.OpenCL, IsUsable: true })
                || string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase),
            "There is no usable OpenCL device. Source .ci/opencl.sh to run this test on PoCL."
        );
}
