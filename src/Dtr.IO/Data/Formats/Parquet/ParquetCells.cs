using System.Buffers;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace Dtr.IO;

/// <summary>Reads one field from every row group in turn.</summary>
internal sealed class ParquetCells(IReadOnlyList<ParquetRowGroupReader> groups, ParquetSurvey survey, int rows)
{
    private long textBytes;

    public int Rows => rows;

    /// <summary>A number for each row, with NaN for a null.</summary>
    public async Task<double[]> ReadAsync<T>(DataField field, Func<T, double> convert)
        where T : struct
    {
        double[] cells = GC.AllocateUninitializedArray<double>(rows);
        int start = 0;
        foreach (ParquetRowGroupReader group in groups.Where(group => group.RowCount > 0))
        {
            Memory<double> part = cells.AsMemory(start, (int)group.RowCount);
            ColumnMetaData chunk = group.GetMetadata(field)?.MetaData
                ?? throw DataFormat.Parquet.Damaged($"a row group lacks '{field.Name}'");
            if (survey.IsEmpty(chunk))
            {
                part.Span.Fill(double.NaN);
            }
            else if (convert is Func<int, double> narrow && HasOnlyDeltas(chunk))
            {
                // DuckDB gives the difference of two 32-bit numbers 33 bits, which Parquet.Net gets right only when reading 64.
                DataField wide = new ParquetSchema(new DataField(field.Name, typeof(long), field.IsNullable)).DataFields[0];
                await ReadChunkAsync<long>(group, wide, whole => narrow((int)whole), part);
            }
            else
            {
                await ReadChunkAsync(group, field, convert, part);
            }

            start += part.Length;
        }

        return cells;
    }

    /// <summary>A dictionary lets a small file repeat a long text in every row, so the limit applies to the rows' text too.</summary>
    public void CountText(int bytes)
    {
        textBytes += bytes;
        FileLimits.CheckUnpacked(textBytes);
    }

    /// <summary>RLE is listed for the marks of missing values.</summary>
    private static bool HasOnlyDeltas(ColumnMetaData chunk) =>
        chunk.Encodings.Except([Encoding.RLE, Encoding.BIT_PACKED]).SequenceEqual([Encoding.DELTA_BINARY_PACKED]);

    private static async Task ReadChunkAsync<T>(
        ParquetRowGroupReader group,
        DataField field,
        Func<T, double> convert,
        Memory<double> cells
    )
        where T : struct
    {
        T[] values = ArrayPool<T>.Shared.Rent(cells.Length);
        int[] levels = ArrayPool<int>.Shared.Rent(cells.Length);

        // A page that is short of values leaves the rest as they were, and they must not be another column's.
        values.AsSpan(0, cells.Length).Clear();
        await group.ReadRawAsync(field, values.AsMemory(0, cells.Length), levels.AsMemory(0, cells.Length), null);
        Spread(values, field.MaxDefinitionLevel > 0 ? levels : null, convert, cells.Span);
        ArrayPool<T>.Shared.Return(values, clearArray: !typeof(T).IsPrimitive);
        ArrayPool<int>.Shared.Return(levels);
    }

    /// <summary>Only the values that are present are stored. A row's level is 1 if it has one.</summary>
    private static void Spread<T>(T[] values, int[]? levels, Func<T, double> convert, Span<double> cells)
    {
        int next = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            cells[row] = (levels is null ? 1 : levels[row]) switch
            {
                1 => convert(values[next++]),
                0 => double.NaN,
                _ => throw DataFormat.Parquet.Damaged("a cell is marked as neither present nor missing"),
            };
        }
    }
}
