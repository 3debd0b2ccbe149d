using System.Buffers;
using System.Globalization;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes CSV in which numbers read back exactly and no text is a formula to a spreadsheet.</summary>
internal sealed class CsvWriter(TextWriter writer)
{
    // Semicolons and tabs too, since a spreadsheet in another locale splits at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t|\"\r\n");

    private bool rowStarted;

    public static void Write(Table table, TextWriter writer)
    {
        var csv = new CsvWriter(writer);
        Column[] columns = [.. table.Columns];
        csv.Row(columns.Select(column => column.Name));
        for (int row = 0; row < table.RowCount; row++)
        {
            // A row of empty cells would be skipped when it is read.
            bool isBlank = Array.TrueForAll(columns, column => column[row].IsMissing);
            foreach (Column column in columns)
            {
                if (isBlank)
                {
                    csv.Text("NA");
                }
                else
                {
                    csv.Cell(column, row);
                }
            }

            csv.EndRow();
        }
    }

    /// <summary>Writes a whole row of text, such as the header.</summary>
    public void Row(params IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Text(text);
        }

        EndRow();
    }

    public void Cell(Column column, int row)
    {
        if (column.Kind == ColumnKind.Number)
        {
            Number(column.Numbers[row]);
        }
        else
        {
            Text(column.TextAt(row));
        }
    }

    public void Text(string? text)
    {
        StartCell();
        string safe = CellText.Guard(text ?? "");
        writer.Write(safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe);
    }

    /// <summary>Writes a number; NaN is an empty cell, and an infinity is R's <c>Inf</c>.</summary>
    public void Number(double number)
    {
        if (!double.IsFinite(number))
        {
            Text(
                double.IsNaN(number) ? ""
                : number > 0 ? "Inf"
                : "-Inf"
            );
            return;
        }

        StartCell();
        Span<char> text = stackalloc char[32];
        (number + 0.0).TryFormat(text, out int length, "R", CultureInfo.InvariantCulture);
        text.Replace('E', 'e');
        writer.Write(text[..length]);
    }

    public void EndRow()
    {
        writer.Write('\n');
        rowStarted = false;
    }

    private void StartCell()
    {
        if (rowStarted)
        {
            writer.Write(',');
        }

        rowStarted = true;
    }
}
