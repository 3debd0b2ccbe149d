using ExcelDataReader;

namespace Dtr.IO;

/// <summary>Gives every cell of a merged range the value that the sheet shows across it, and stores only in its first.</summary>
internal sealed class MergedCells(CellRange[] ranges, int width)
{
    private readonly ILookup<int, CellRange> byFirstRow = ranges
        .Where(range => range.FromColumn >= 0 && range.FromColumn < width)
        .DistinctBy(range => (range.FromRow, range.FromColumn))
        .ToLookup(range => range.FromRow);
    private readonly (int LastRow, object? Value)[] carried = new (int, object?)[width];
    private int lastRow = -1;

    /// <summary>Fills the gaps of a row, counted from 0, that has something in it. Says whether there were any.</summary>
    public bool Fill(int row, object?[] values)
    {
        bool filled = Spread(row, values);
        foreach (CellRange range in byFirstRow[row])
        {
            // Text across a row of its own is a title or a footnote.
            bool isBanner = range.ToColumn > range.FromColumn && values.Count(value => value is not null) == 1;
            if (values[range.FromColumn] is { } value && !isBanner && range.ToColumn >= range.FromColumn)
            {
                int last = Math.Min(range.ToColumn, carried.Length - 1);
                Array.Fill(carried, (range.ToRow, value), range.FromColumn, last - range.FromColumn + 1);
                lastRow = Math.Max(lastRow, range.ToRow);
            }
        }

        return (byFirstRow.Contains(row) && Spread(row, values)) || filled;
    }

    private bool Spread(int row, object?[] values)
    {
        bool filled = false;
        for (int column = 0; column < values.Length && row <= lastRow; column++)
        {
            // LibreOffice can keep a value under a merge, but what the user sees is the first cell's.
            if (carried[column] is { Value: { } value } cover && row <= cover.LastRow && !value.Equals(values[column]))
            {
                values[column] = value;
                filled = true;
            }
        }

        return filled;
    }
}
