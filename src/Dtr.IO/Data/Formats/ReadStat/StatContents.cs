using System.Text;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Collects what one pass of ReadStat finds, within the limits. Its texts are not yet decoded.</summary>
/// <param name="format">The file's format.</param>
/// <param name="capacity">The rows to keep. With none, the pass only counts them.</param>
internal sealed unsafe class StatContents(DataFormat format, int capacity)
{
    private readonly List<StatCells> columns = [];
    private StatHeader? header;
    private long textBytes;

    /// <summary>Whether the pass ends once the variables are known.</summary>
    public bool StopsAtData { get; init; }

    public bool IsFinished => StopsAtData && columns.Count == Header.Variables;

    public StatHeader Header => header ?? throw format.Damaged("it has no description of its variables");

    public IReadOnlyList<StatCells> Columns => columns;

    public Dictionary<string, List<ValueLabel>> LabelSets { get; } = [];

    /// <summary>The variable by which SPSS weights its cases, if any.</summary>
    public string? Weight { get; set; }

    /// <summary>Where ReadStat had got to once it knew the variables.</summary>
    public long DataStart { get; private set; }

    /// <summary>The bytes of a row once unpacked.</summary>
    public long RowWidth { get; private set; }

    public int Rows => columns.Count == 0 ? 0 : columns[0].Count;

    public void Start(StatHeader found)
    {
        header = found;
        FileLimits.CheckShape(found.Rows, found.Variables);
    }

    public void AddVariable(StatVariable variable, long position)
    {
        RowWidth += variable.Width;
        DataStart = position;
        columns.Add(new StatCells(variable, capacity));
    }

    public void AddLabel(string set, ReadStatValue* code, string label)
    {
        if (!LabelSets.TryGetValue(set, out List<ValueLabel>? labels))
        {
            LabelSets[set] = labels = [];
        }

        // Labels may share their text in the file, so a small table of them can unpack to a large one.
        CountText(sizeof(char) * label.Length);
        if (!ReadStatValue.IsMissing(code))
        {
            labels.Add(new ValueLabel(CellOf(code), label));
        }
    }

    public void AddValue(int row, nint variable, ReadStatValue* value)
    {
        int index = ReadStatApi.readstat_variable_get_index(variable);
        if ((uint)index >= columns.Count || columns[index].Count != row || value->IsText != columns[index].Variable.IsText)
        {
            throw format.Damaged($"row {row + 1} does not fit the variables");
        }

        StatCells cells = columns[index];
        if (row < capacity)
        {
            cells.Values[row] = Read(cells, variable, value);
        }
        else if (index == 0)
        {
            FileLimits.CheckShape(row + 1, columns.Count);
            FileLimits.CheckUnpacked(RowWidth * (row + 1));
        }

        cells.Count++;
    }

    private static Cell CellOf(ReadStatValue* value) =>
        value->IsText ? Cell.Of(Encoding.Latin1.GetString(value->Bytes)) : value->Number;

    private double Read(StatCells cells, nint variable, ReadStatValue* value)
    {
        if (ReadStatValue.IsMissing(value))
        {
            if (value->Tag != 0)
            {
                cells.NoteMissing(Cell.Of($".{value->Tag}"));
            }

            return double.NaN;
        }

        if (cells.Variable.HasUserMissing && ReadStatValue.IsUserMissing(value, variable))
        {
            cells.NoteMissing(CellOf(value));
            return double.NaN;
        }

        return value->IsText ? PlaceOf(value->Bytes, cells.Texts) : value->Number;
    }

    private int PlaceOf(ReadOnlySpan<byte> text, TextPool texts)
    {
        CountText(text.Length);
        return texts.PlaceOf(text, Encoding.Latin1);
    }

    private void CountText(int bytes)
    {
        textBytes += bytes;
        FileLimits.CheckUnpacked(textBytes);
    }
}

/// <summary>One variable's cells as they are read.</summary>
internal sealed class StatCells(StatVariable variable, int capacity)
{
    /// <summary>One more than a note lists, to show that there are others.</summary>
    private const int MostMissingCodes = 6;

    public StatVariable Variable => variable;

    /// <summary>Numbers, or places among <see cref="Texts"/>. NaN is missing.</summary>
    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(capacity);

    public TextPool Texts { get; } = new();

    public int Count { get; set; }

    /// <summary>The first few of the tags and declared codes that were read as missing.</summary>
    public List<Cell> MissingCodes { get; } = [];

    public int MissingCount { get; private set; }

    public void NoteMissing(Cell code)
    {
        MissingCount++;
        if (MissingCodes.Count < MostMissingCodes && !MissingCodes.Contains(code))
        {
            MissingCodes.Add(code);
        }
    }
}
