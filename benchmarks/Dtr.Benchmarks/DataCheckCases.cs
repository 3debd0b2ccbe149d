using BenchmarkDotNet.Attributes;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Benchmarks;

/// <summary>The search for repeated patients and suspect values, which should take under 5% of the fit that includes it.</summary>
public class DataCheckCases
{
    private const int Patients = 1_000_000;

    private string path = "";
    private Table table = Table.Create([]).Unwrap();

    /// <summary>Identifiers that are out of order need a set to show that none repeats.</summary>
    [Params(false, true)]
    public bool Shuffled { get; set; }

    [GlobalSetup]
    public void WriteData()
    {
        path = LargeTrial.WriteTemporaryFile(Patients);
        table = PatientData.Load(path);
        if (Shuffled)
        {
            new Random(1).Shuffle(table.Columns[0].Numbers);
        }
    }

    [Benchmark(Baseline = true)]
    public Fit ReadAndFit() => LargeTrial.Fit(path);

    [Benchmark]
    public int Checks()
    {
        Table read = RepeatedPatients.Warn(table);
        return read.Notes.Count + read.Columns.Sum(column => Suspects.In(column, column.Kind, read.DescribeRow).Count);
    }

    [GlobalCleanup]
    public void DeleteData() => File.Delete(path);
}
