using System.Buffers;
using Parquet;
using Parquet.Schema;

namespace Dtr.IO;

/// <summary>Reads one field from every row group in turn.</summary>
internal sealed class ParquetCells(IReadOnlyList<ParquetRowGroupReader> groups, int rows)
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
            int count = (int)group.RowCount;
            T[] values = ArrayPool<T>.Shared.Rent(count);
            int[] levels = ArrayPool<int>.Shared.Rent(count);

            // A page that is short of values leaves the rest as they were, and they must not be another column's.
            values.AsSpan(0, count).Clear();
            await group.ReadRawAsync(field, values.AsMemory(0, count), levels.AsMemory(0, count), null);
            Spread(values, field.MaxDefinitionLevel > 0 ? levels : null, convert, cells.AsSpan(start, count));
            ArrayPool<T>.Shared.Return(values, clearArray: !typeof(T).IsPrimitive);
            ArrayPool<int>.Shared.Return(levels);
            start += count;
        }

        return cells;
    }

    /// <summary>A dictionary lets a small file repeat a long text in every row, so the limit applies to the rows' text too.</summary>
    public void CountText(int bytes)
    {
        textBytes += bytes;
        FileLimits.CheckUnpacked(textBytes);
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
