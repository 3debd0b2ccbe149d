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
        return doubtful is null
            ? null
            : $"has {Show(doubtful.Value)}, which could be a decimal or a number of thousands. {Advice}";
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
