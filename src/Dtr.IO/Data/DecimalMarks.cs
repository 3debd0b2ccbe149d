using Dtr.Core;
using static Dtr.IO.CellForm;

namespace Dtr.IO;

/// <summary>Settles whether 1,234 and 1.234 are decimals or thousands: by the user's word, then the column's cells, then the file's.</summary>
internal sealed class DecimalMarks(
    Maybe<char> asked,
    char? separator,
    IReadOnlyList<ColumnCells> columns,
    Func<int, string> describeRow
)
{
    private const string Advice = "Say which mark is the decimal one with --decimal point or --decimal comma.";

    private readonly bool fileShowsPoint = columns.Any(cells => cells.First(Point, GroupedByCommas) is not null);
    private readonly bool fileShowsComma = columns.Any(cells => cells.First(Comma, GroupedByPoints) is not null);

    private bool FileShowsMark => fileShowsPoint || fileShowsComma;

    /// <summary>Scales the cells that turn out to be thousands. Gives the reason when the column cannot be settled.</summary>
    public string? Settle(ColumnCells cells)
    {
        (int Row, string Text)? point = cells.First(Point, GroupedByCommas);
        (int Row, string Text)? comma = cells.First(Comma, GroupedByPoints);
        if (asked.HasValue)
        {
            Scale(cells, asked.Value == '.' ? CommaOrThousands : PointOrThousands);
            return (asked.Value == '.' ? comma : point) is { } other
                ? $"has {Show(other)}, but --decimal says that the decimal mark is '{asked.Value}'. Correct one of them."
                : null;
        }

        if (point is not null && comma is not null)
        {
            return $"mixes decimal marks: {Show(point.Value)} and {Show(comma.Value)}. Write them all one way.";
        }

        // One 1,234 among 1.5 and 2.25 is as likely a slip as a thousand, so only plain proof of grouping makes it one.
        if (cells.Count(GroupedByCommas) + cells.Count(GroupedByPoints) > 0)
        {
            Scale(cells, point is null ? PointOrThousands : CommaOrThousands);
            return null;
        }

        bool pointIsDecimal = point is not null || (comma is null && !fileShowsComma && (fileShowsPoint || separator != ';'));
        bool commaIsDecimal = comma is not null || (point is null && !fileShowsPoint && (fileShowsComma || separator == ';'));
        (int, string)? doubtful = pointIsDecimal ? null : cells.First(PointOrThousands);
        doubtful ??= commaIsDecimal ? null : cells.First(CommaOrThousands);
        if (doubtful is not null)
        {
            return $"has {Show(doubtful.Value)}, which could be a decimal or a number of thousands. {Advice}";
        }

        return point is null && comma is null && WholeAmongThousands(cells) is int row
            ? $"has {Show(cells.First(PointOrThousands, CommaOrThousands)!.Value)} "
                + $"beside {Show((row, Numerals.Exact(cells.Values[row])))}, "
                + $"so its mark may group thousands. {Advice}"
            : null;
    }

    /// <summary>Says so where nothing but the separator made decimals of a column's cells. Between commas, that is no surprise.</summary>
    public IEnumerable<Note> Assumption(ColumnCells cells)
    {
        if (!asked.HasValue && !FileShowsMark && separator != ',' && cells.First(PointOrThousands, CommaOrThousands) is { } cell)
        {
            yield return Note.Info(
                $"In column '{cells.Name}', {Show(cell)} was read as a decimal. "
                    + "If its mark groups thousands, name the other with --decimal."
            );
        }
    }

    /// <summary>
    /// Decimals that drop their last zeros would show 3.2 far more often than 806; and those that keep them would show 806.000.
    /// So whole numbers among cells that all have three digits after the mark point to thousands, unless one is 1000 or more.
    /// </summary>
    private int? WholeAmongThousands(ColumnCells cells)
    {
        const int ManyCells = 10;
        int marked = cells.Count(PointOrThousands) + cells.Count(CommaOrThousands);
        if (marked == 0 || cells.Count(Exact) == 0)
        {
            return null;
        }

        IEnumerable<int> rows = Enumerable.Range(0, cells.Length);
        double Size(int row) => Math.Abs(cells.Values[row]);
        List<int> wholes = [.. rows.Where(row => cells.Forms[row] == Exact && (Size(row) < 99 || !FarCodes.IsUsualCode(Size(row))))];
        if (wholes.Count == 0 || wholes.Exists(row => Size(row) >= 1000 || !double.IsInteger(Size(row))))
        {
            return null;
        }

        int greatest = wholes.MaxBy(Size);
        double leastMarked = rows.Where(row => cells.Forms[row] is PointOrThousands or CommaOrThousands).Min(Size);
        bool dwarfsMarked = Size(greatest) >= Math.Max(100, 10 * leastMarked);
        return dwarfsMarked || (!FileShowsMark && marked >= ManyCells) ? greatest : null;
    }

    private string Show((int Row, string Text) cell) => $"{CellText.Quote(cell.Text)} ({describeRow(cell.Row)})";

    private static void Scale(ColumnCells cells, CellForm thousands)
    {
        for (int row = 0; row < cells.Length && cells.Count(thousands) > 0; row++)
        {
            if (cells.Forms[row] == thousands)
            {
                cells.Values[row] = Math.Round(1000 * cells.Values[row]);
            }
        }
    }
}
