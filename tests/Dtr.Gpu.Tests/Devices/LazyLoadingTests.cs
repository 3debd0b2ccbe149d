using System.Reflection;
using System.Runtime.Loader;

namespace Dtr.Gpu.Tests;

public sealed class LazyLoadingTests
{
    [Fact]
    public void Ilgpu_is_not_loaded_for_work_that_stays_on_the_cpu()
    {
        var fresh = new FreshEngine();
        Type copy = fresh
            .LoadFromAssemblyPath(typeof(LazyLoadingTests).Assembly.Location)
            .GetType(typeof(LazyLoadingTests).FullName);

        Call(nameof(WorkOnCpu));
        Assert.DoesNotContain("ILGPU", fresh.Requested);

        Call(nameof(CreateContext));
        Assert.Contains("ILGPU", fresh.Requested);

        void Call(string method) => copy.GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static).Invoke(null, null);
    }

    private static void WorkOnCpu()
    {
        using var solver = new BatchSolver();
        solver.LeastSquares([new RegressionInput(new double[] { 1, 1 }, new double[] { 1, 2 })]).Unwrap();
        BackendChoice.Open(new EngineOptions { Backend = Backend.Cpu }, new JobSize(1_000_000_000, 1000, 10)).Dispose();
    }

    private static void CreateContext() => DeviceCompiler.CreateContext().Dispose();

    /// <summary>Holds a second copy of the engine, which other tests have not touched.</summary>
    private sealed class FreshEngine : AssemblyLoadContext
    {
        public System.Collections.Concurrent.ConcurrentBag<string> Requested { get; } = [];

        protected override Assembly Load(AssemblyName assemblyName)
        {
            Requested.Add(assemblyName.Name);
            return assemblyName.Name == "Dtr.Gpu" ? LoadFromAssemblyPath(typeof(BatchSolver).Assembly.Location) : null;
        }
    }
}
