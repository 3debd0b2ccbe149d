using System.Globalization;
using System.Text;
using Dtr.Core;
using ExcelDataReader;

namespace Dtr.IO;

/// <summary>The rows of one sheet of an Excel workbook. Formulas give the values that were saved with them.</summary>
internal sealed class Workbook : IRowSource, IDisposable
{
    /// <summary>
    /// How many times as many rows as have been read may follow a long gap, before it is quicker to rewrite the sheet without them.
    /// </summary>
    private const int MostSpareRows = 10;

    private const int LongGap = 1_000;

    private readonly Stream stream;
    private readonly SortedSet<int> hiddenRows = [];
    private IExcelDataReader reader;
    private bool canTidy;
    private int sheet;
    private int? firstMerged;

    private Workbook(Stream stream)
    {
        this.stream = stream;
        canTidy = OpenXmlPackage.Is(stream);
        if (canTidy)
        {
            OpenXmlPackage.Check(stream);
        }

        reader = canTidy && OpenXmlPackage.SpellsOutHidden(stream) ? OpenTidied() : Open(stream);
    }

    public string Unit => "row";

    public char? Separator => null;

    public static Table Read(Stream stream, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        using Workbook workbook = Guard(() => new Workbook(stream));
        List<Sheet> sheets = Guard(workbook.ListSheets);
        List<Note> notes = [];
        workbook.Select(options.Sheet.HasValue ? Named(sheets, options.Sheet.Value) : workbook.Choose(sheets, notes));
        Table table = new TableBuilder(new RowSample(workbook, options.HeaderLine), options, expected).Read();
        return table with { Notes = [.. notes, .. table.Notes, .. workbook.SheetNotes()] };
    }

    public IEnumerable<Row> Rows()
    {
        Guard(() => MoveTo(0));
        CheckSize(0);
        var merged = new MergedCells(reader.MergeCells ?? [], reader.FieldCount);
        object?[] values = new object?[reader.FieldCount];
        var row = new Row();
        for (int line = 0; Guard(() => Next(ref line, values));)
        {
            if (merged.Fill(line - 1, values))
            {
                firstMerged ??= line;
            }

            if (reader.RowHeight == 0)
            {
                hiddenRows.Add(line);
            }

            Fill(row, line, values);
            yield return row;
        }
    }

    // A sheet's own row count includes rows that are only formatted.
    public long EstimateRows(IReadOnlyList<Row> sample) => sample.Count;

    public (long Least, long Most) CountRows(long limit, int columns)
    {
        // Once tidied, the sheet ends at its last value and not at its last format.
        if (canTidy && (long)reader.RowCount * reader.FieldCount > FileLimits.Cells)
        {
            Guard(() => Tidy(0));
        }

        CheckSize(reader.RowCount);
        return (0, reader.RowCount);
    }

    public void Dispose() => reader.Dispose();

    private static IExcelDataReader Open(Stream bytes)
    {
        // The library looks up Windows-1252 even for a workbook that does not use it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        bytes.Position = 0;
        return ExcelReaderFactory.CreateReader(bytes, new ExcelReaderConfiguration { LeaveOpen = true });
    }

    private static void Fill(Row row, int line, object?[] values)
    {
        row.Start(line, gap: line - row.Line - 1);
        foreach (object? value in values.AsSpan(0, Array.FindLastIndex(values, value => value is not null) + 1))
        {
            row.Add(SheetCell.Text(value), value is double or int ? CellOrigin.Number : CellOrigin.Bare);
        }

        row.Pad(values.Length);
    }

    private static Sheet Named(List<Sheet> sheets, string asked) =>
        sheets.Find(found => found.Name.Trim().Equals(asked.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? sheets.Find(found => Numerals.Exact(found.Place + 1) == asked.Trim())
        ?? throw ProblemException.Data(
            $"there is no sheet '{asked}'.{Spelling.Suggest(asked, sheets.Select(found => found.Name))} The sheets are {Names(sheets)}."
        );

    private static string Names(List<Sheet> sheets) => Listing.Quoted(sheets.Select(found => found.Name));

    /// <summary>The only visible sheet with anything in it, or else the only one that is more than notes.</summary>
    private Sheet Choose(List<Sheet> sheets, List<Note> notes)
    {
        List<Sheet> filled = sheets.FindAll(found => found.IsVisible && Top(found).Any());
        if (filled.Count <= 1)
        {
            return filled.FirstOrDefault() ?? throw ProblemException.Data("no visible sheet of the workbook has anything in it.");
        }

        if (
            filled.FindAll(found => Top(found).Any(row => row.Filled > 1 && RowSample.Numbers(row) > 0))
            is not [Sheet only]
        )
        {
            throw ProblemException.Data($"several sheets have data: {Names(filled)}. Choose one with --sheet.");
        }

        notes.Add(
            Note.Info($"The sheet '{only.Name}' was read, as the only one with a table of numbers. For another, use --sheet.")
        );
        return only;
    }

    private List<Sheet> ListSheets()
    {
        List<Sheet> sheets = [];
        for (bool more = reader.ResultsCount > 0; more; more = reader.NextResult())
        {
            sheets.Add(new Sheet(sheets.Count, reader.Name ?? "", reader.VisibleState is not ("hidden" or "veryhidden")));
        }

        return sheets;
    }

    private IEnumerable<Row> Top(Sheet of)
    {
        Select(of);
        return Rows().Take(RowSample.MostRows);
    }

    private void Select(Sheet chosen)
    {
        (sheet, firstMerged) = (chosen.Place, null);
        hiddenRows.Clear();
    }

    private IEnumerable<Note> SheetNotes()
    {
        if (firstMerged is int line)
        {
            yield return Note.Info($"Merged cells, the first in row {line}, were filled with the value that they show.");
        }

        if (hiddenRows.Count > 0)
        {
            yield return Note.Info(
                $"The sheet has {Numerals.Count(hiddenRows.Count, "hidden row")}, the first being row {hiddenRows.Min}. "
                    + "Rows that are hidden or filtered out are read like the others; to leave patients out, delete their rows."
            );
        }
    }

    private IExcelDataReader OpenTidied()
    {
        canTidy = false;
        return Open(OpenXmlPackage.Tidy(stream));
    }

    /// <summary>Carries on in a tidied copy, from the same row.</summary>
    private bool Tidy(int line)
    {
        reader.Dispose();
        reader = OpenTidied();
        return MoveTo(line);
    }

    /// <summary>Goes to a row of the sheet, counted from 1, or to 0 above the first.</summary>
    private bool MoveTo(int line)
    {
        reader.Reset();
        return Enumerable.Range(0, sheet).All(_ => reader.NextResult()) && Enumerable.Range(0, line).All(_ => reader.Read());
    }

    /// <summary>Reads on to the next row that has something in it. False at the end.</summary>
    private bool Next(ref int line, object?[] values)
    {
        int last = line;
        while (reader.Read())
        {
            line++;
            CheckSize(line);
            (bool any, bool mayBeGuessed) = Take(values);
            bool isFarFromEnd = line - last == LongGap && reader.RowCount > (long)MostSpareRows * line;
            if (canTidy && (mayBeGuessed || isFarFromEnd))
            {
                Tidy(--line);
            }
            else if (any)
            {
                return true;
            }
        }

        return false;
    }

    private (bool Any, bool MayBeGuessed) Take(object?[] values)
    {
        (bool any, bool mayBeGuessed) = (false, false);
        for (int column = 0; column < values.Length; column++)
        {
            object? value = column < reader.FieldCount ? reader.GetValue(column) : null;
            mayBeGuessed |= value is DateTimeOffset or TimeSpan;
            values[column] = value switch
            {
                string text when CellText.Trim(text).IsEmpty => null,
                DateTime { Year: <= 1904 } early => SheetCell.AsShown(
                    early,
                    reader.GetNumberFormatString(column, CultureInfo.InvariantCulture)
                ),
                DateTimeOffset when !canTidy => throw ProblemException.Data(
                    "the workbook has text in cells that are formatted as dates, which cannot be read safely from this kind of file. "
                        + "Save it as .xlsx."
                ),
                _ => value,
            };
            any |= values[column] is not null;
        }

        return (any, mayBeGuessed);
    }

    private void CheckSize(int line)
    {
        if (reader.FieldCount > FileLimits.Columns || (long)line * reader.FieldCount > FileLimits.Cells || line > FileLimits.Rows)
        {
            throw ProblemException.Data(
                $"the sheet spans more than {Numerals.Count(FileLimits.Cells, "cell")}, the limit. Copy the data to a new one."
            );
        }
    }

    /// <summary>The library reports a damaged file with exceptions of many types.</summary>
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw ProblemException.Data("the workbook is protected by a password. Save a copy without one.");
        }
        catch (Exception exception) when (exception is not (ProblemException or OutOfMemoryException))
        {
            throw ProblemException.Data(
                $"the workbook is damaged or incomplete ({exception.Message.TrimEnd('.')}). Save it again, as .xlsx or CSV."
            );
        }
    }

    private sealed record Sheet(int Place, string Name, bool IsVisible);
}
