using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using Dtr.Core;

namespace Dtr.Benchmarks;

/// <summary>From a CSV file to A-learning's estimates, standard errors and values, at sizes that show whether time is linear.</summary>
public class LargeFitCases
{
    private string path = "";

    [Params(100_000, 300_000, 1_000_000)]
    public int Patients { get; set; }

    [GlobalSetup]
    public void WriteData() => path = LargeTrial.WriteTemporaryFile(Patients);

    [Benchmark]
    public Fit ReadAndFit() => LargeTrial.Fit(path);

    [GlobalCleanup]
    public void ReportMemory()
    {
        File.Delete(path);
        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"// Peak working set after {Patients} patients: {process.PeakWorkingSet64 >> 20} MB");
    }
}
