using Dtr.Core;

namespace Dtr.IO;

/// <summary>One column's cells as they are read, at nine bytes each, before anything is decided about the whole column.</summary>
internal sealed class ColumnCells(string name, int place, bool asTyped, MissingTokens missing, int capacity)
{
    private const int FormCount = (int)CellForm.GroupedByPoints + 1;

    private readonly TextPool texts = new();
    private readonly int[] counts = new int[FormCount];
    private readonly (int Row, string Text)[] firsts = new (int, string)[FormCount];
    private double[] values = GC.AllocateUninitializedArray<double>(capacity);
    private CellForm[] forms = GC.AllocateUninitializedArray<CellForm>(capacity);

    public string Name => name;

    /// <summary>Its position in a row, from 0.</summary>
    public int Place => place;

    public MissingTokens Missing => missing;

    /// <summary>Whether numbers too are kept as text.</summary>
    public bool AsTyped => asTyped;

    public int Length { get; private set; }

    /// <summary>The different texts, in order of appearance.</summary>
    public List<string> Texts => texts.Texts;

    /// <summary>A number, or for a text its place in <see cref="Texts"/>.</summary>
    public Span<double> Values => values.AsSpan(0, Length);

    public ReadOnlySpan<CellForm> Forms => forms.AsSpan(0, Length);

    public int NumberCount => Length - Count(CellForm.Empty) - Count(CellForm.Text);

    public int Count(CellForm form) => counts[(int)form];

    /// <summary>The earliest cell in any of these forms.</summary>
    public (int Row, string Text)? First(params ReadOnlySpan<CellForm> wanted)
    {
        (int Row, string Text)? first = null;
        foreach (CellForm form in wanted)
        {
            if (Count(form) > 0 && (first is null || firsts[(int)form].Row < first.Value.Row))
            {
                first = firsts[(int)form];
            }
        }

        return first;
    }

    public void Add(ReadOnlySpan<char> cell, CellOrigin origin)
    {
        double value = double.NaN;
        CellForm form = cell.IsEmpty ? CellForm.Empty : CellForm.Text;
        if (!AsTyped && form != CellForm.Empty)
        {
            form =
                origin == CellOrigin.Number && Numerals.TryParse(cell, out value)
                    ? CellForm.Exact
                    : NumberText.Read(cell, out value);
            if (form > CellForm.Text && Missing.IsCode(value) && !MayBeThousands(form))
            {
                (form, value) = (CellForm.Empty, double.NaN);
            }
        }

        if (counts[(int)form]++ == 0)
        {
            firsts[(int)form] = (Length, cell.ToString());
        }

        if (Length == values.Length)
        {
            Array.Resize(ref values, Length + (Length / 2) + 16);
            Array.Resize(ref forms, values.Length);
        }

        forms[Length] = form;
        values[Length++] = form == CellForm.Text ? texts.PlaceOf(cell) : value;
    }

    /// <summary>Empties the codes among cells such as 99,000, whose values are known only once the decimal mark is.</summary>
    public void DropScaledCodes()
    {
        for (int row = 0; row < Length && Missing.HasCodes; row++)
        {
            if (MayBeThousands(forms[row]) && Missing.IsCode(values[row]))
            {
                counts[(int)forms[row]]--;
                counts[(int)CellForm.Empty]++;
                (forms[row], values[row]) = (CellForm.Empty, double.NaN);
            }
        }
    }

    private static bool MayBeThousands(CellForm form) => form is CellForm.PointOrThousands or CellForm.CommaOrThousands;
}
