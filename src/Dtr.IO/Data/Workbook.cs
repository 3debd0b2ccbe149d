using System.Globalization;
using System.IO.Compression;
using System.Text;
using Dtr.Core;
using ExcelDataReader;

namespace Dtr.IO;

/// <summary>The rows of one sheet of an Excel workbook. Formulas give the values that were saved with them.</summary>
internal sealed class Workbook : IRowSource, IDisposable
{
    private readonly IExcelDataReader reader;
    private int sheet;

    private Workbook(IExcelDataReader reader) => this.reader = reader;

    public string Unit => "row";

    public char? Separator => null;

    public static Table Read(Stream stream, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        using var workbook = new Workbook(Guard(() => Open(stream)));
        List<Sheet> sheets = Guard(workbook.ListSheets);
        List<Note> notes = [];
        workbook.sheet = (options.Sheet.HasValue ? Named(sheets, options.Sheet.Value) : workbook.Choose(sheets, notes)).Place;
        Table table = new TableBuilder(new RowSample(workbook, options.HeaderLine), options, expected).Read();
        return table with { Notes = [.. notes, .. table.Notes] };
    }

    public IEnumerable<Row> Rows()
    {
        Guard(MoveToSheet);
        var row = new Row();
        for (int line = 1; Guard(() => Fill(row, line)); line++)
        {
            if (row.Extent > 0)
            {
                yield return row;
            }
        }
    }

    // A sheet's own row count includes rows that are only formatted.
    public long EstimateRows(IReadOnlyList<Row> sample) => sample.Count;

    public void Dispose() => reader.Dispose();

    private static IExcelDataReader Open(Stream stream)
    {
        stream.Position = 0;
        if (stream.ReadByte() == 'P')
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (archive.Entries.Sum(entry => (double)entry.Length) > FileLimits.WorkbookBytes)
            {
                throw ProblemException.Data(
                    $"the workbook unpacks to more than {FileLimits.WorkbookBytes / FileLimits.Megabyte} MB, the limit."
                );
            }

            if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            {
                throw ProblemException.Data(
                    "this is a zip archive or an OpenDocument file, not an Excel workbook. Save the data as .xlsx or CSV."
                );
            }
        }

        // The library looks up Windows-1252 even for a workbook that does not use it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        stream.Position = 0;
        return ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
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
            filled.FindAll(found => Top(found).Any(row => RowSample.Filled(row) > 1 && RowSample.Numbers(row) > 0))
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
        sheet = of.Place;
        return Rows().Take(RowSample.MostRows);
    }

    private bool MoveToSheet()
    {
        reader.Reset();
        return Enumerable.Range(0, sheet).All(_ => reader.NextResult());
    }

    private bool Fill(Row row, int line)
    {
        if (!reader.Read())
        {
            return false;
        }

        if (reader.FieldCount > FileLimits.Columns || (long)line * reader.FieldCount > FileLimits.Cells || line > FileLimits.Rows)
        {
            throw ProblemException.Data(
                $"the sheet spans more than {Numerals.Count(FileLimits.Cells, "cell")}, the limit. Copy the data to a new one."
            );
        }

        row.Start(line);
        for (int column = 0; column < reader.FieldCount; column++)
        {
            object? value = reader.GetValue(column);
            row.Add(TextOf(value), value is double or int ? CellOrigin.Number : CellOrigin.Bare);
        }

        return true;
    }

    private static string TextOf(object? value) =>
        value switch
        {
            double number => Numerals.Exact(number),
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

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
