namespace Dtr.IO;

/// <summary>How a cell was stored.</summary>
internal enum CellOrigin : byte
{
    Bare,
    Quoted,

    /// <summary>A workbook's number, written in invariant form, which says nothing of the decimal mark in text cells.</summary>
    Number,
}

/// <summary>A file's rows, which can be read again from the top.</summary>
internal interface IRowSource
{
    /// <summary>What a message calls a row's place: "line" or "row".</summary>
    string Unit { get; }

    /// <summary>The character between cells; null in a workbook, whose rows cannot be too short.</summary>
    char? Separator { get; }

    /// <summary>Every row that has something in it. One instance is refilled for each.</summary>
    IEnumerable<Row> Rows();

    /// <summary>About how many rows there are, so that the columns need not grow.</summary>
    long EstimateRows(IReadOnlyList<Row> sample);

    /// <summary>
    /// Bounds on the number of rows, found much more quickly than they are read. Any will do if the most is within <paramref
    /// name="limit"/>.
    /// </summary>
    (long Least, long Most) CountRows(long limit, int columns);
}

/// <summary>The trimmed cells of one row, in one buffer.</summary>
internal sealed class Row
{
    private char[] text = new char[256];
    private Place[] cells = new Place[16];
    private int stored;

    public int Line { get; private set; }

    /// <summary>The empty lines or rows just above this one.</summary>
    public int Gap { get; private set; }

    public int Count { get; private set; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    /// <summary>The number of cells that are not empty.</summary>
    public int Filled { get; private set; }

    /// <summary>The characters in all cells.</summary>
    public int Length { get; private set; }

    public IEnumerable<string> Texts => Enumerable.Range(0, Count).Select(index => this[index].ToString());

    /// <summary>A cell; empty past the row's end.</summary>
    public ReadOnlySpan<char> this[int index] => index < Extent ? text.AsSpan(cells[index].Start, cells[index].Length) : default;

    public CellOrigin Origin(int index) => index < stored ? cells[index].Origin : CellOrigin.Bare;

    public void Start(int line, int gap) => (Line, Gap, Count, stored, Extent, Filled, Length) = (line, gap, 0, 0, 0, 0, 0);

    /// <summary>Ends the row with empty cells, which take no room.</summary>
    public void Pad(int count) => Count = count;

    public void Add(ReadOnlySpan<char> cell, CellOrigin origin)
    {
        cell = CellText.Trim(cell);
        if (Count == cells.Length)
        {
            Array.Resize(ref cells, 2 * Count);
        }

        if (Length + cell.Length > text.Length)
        {
            Array.Resize(ref text, 2 * (Length + cell.Length));
        }

        cell.CopyTo(text.AsSpan(Length));
        cells[Count++] = new Place(Length, cell.Length, origin);
        stored = Count;
        if (!cell.IsEmpty)
        {
            Length += cell.Length;
            Extent = Count;
            Filled++;
        }
    }

    public Row Copy()
    {
        var copy = (Row)MemberwiseClone();
        copy.text = text[..Length];
        copy.cells = cells[..stored];
        return copy;
    }

    private readonly record struct Place(int Start, int Length, CellOrigin Origin);
}
