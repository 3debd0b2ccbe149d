using System.Diagnostics;
using System.IO.Compression;
using Dtr.Core;
using Dtr.Facade;
using Parquet;
using Parquet.Schema;

namespace Dtr.Benchmarks;

/// <summary>Prints, as Markdown, the time to load one large trial from each format.</summary>
internal static class FileComparison
{
    private const int Patients = 1_000_000;
    private const int RowGroupSize = 1 << 17;

    public static async Task PrintAsync()
    {
        string csv = LargeTrial.WriteTemporaryFile(Patients);
        (string gzip, string parquet, string stata) = (csv + ".gz", csv + ".parquet", csv + ".dta");
        try
        {
            Table table = PatientData.Load(csv);
            WriteGzip(csv, gzip);
            await WriteParquetAsync(table, parquet);
            bool hasHaven = Programs.WriteStata(csv, stata);

            Func<int, double>?[] loads =
            [
                Load(csv, table),
                Load(gzip, table),
                Load(parquet, table),
                hasHaven ? Load(stata, table) : null,
                hasHaven ? Programs.Haven(stata) : null,
            ];
            double[] seconds = [.. Timing.Microseconds([.. loads.Select(load => (load, 1))]).Select(time => time / 1e6)];
            Comparison.Table(
                "Seconds to load",
                "Patients",
                "CSV",
                "gzip",
                "Parquet",
                ".dta",
                "haven",
                "Parquet / CSV",
                ".dta / haven"
            );
            Comparison.Row($"{Patients:N0}", [.. seconds, seconds[2] / seconds[0], seconds[3] / seconds[4]]);
        }
        finally
        {
            Array.ForEach([csv, gzip, parquet, stata], File.Delete);
        }
    }

    private static Func<int, double> Load(string path, Table expected) =>
        _ =>
        {
            GC.Collect();
            var watch = Stopwatch.StartNew();
            Table table = PatientData.Load(path);
            double seconds = watch.Elapsed.TotalSeconds;
            return table.Equals(expected) ? seconds : throw new InvalidOperationException($"{path} holds another table.");
        };

    private static void WriteGzip(string source, string path)
    {
        using FileStream text = File.OpenRead(source);
        using var packed = new GZipStream(File.Create(path), CompressionLevel.Optimal);
        text.CopyTo(packed);
    }

    /// <summary>With Snappy and columns that may hold nulls, as most programs write it.</summary>
    private static async Task WriteParquetAsync(Table table, string path)
    {
        DataField[] fields = [.. table.Columns.Select(column => new DataField<double?>(column.Name))];
        await using FileStream file = File.Create(path);
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
        for (int start = 0; start < table.RowCount; start += RowGroupSize)
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((DataField field, Column column) in fields.Zip(table.Columns))
            {
                double?[] values = [.. column.Numbers.Skip(start).Take(RowGroupSize).Select(number => (double?)number)];
                await group.WriteAsync<double>(field, new ReadOnlyMemory<double?>(values));
            }
        }
    }
}
