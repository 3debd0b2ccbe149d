using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads patient data from delimited text or a workbook, told apart by content.</summary>
internal static class DataFile
{
    public static Table Read(string path, DataFileOptions? options = null, IReadOnlyList<RegimeInput>? expected = null) =>
        InputFile.Read(path, ProblemKind.Data, stream => Read(stream, path, options, expected));

    /// <param name="stream">The file's bytes. It is left open.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="options">What the user has settled.</param>
    /// <param name="expected">A regime's inputs, so that a file too small to show its columns' kinds is read as the fitted data were.</param>
    public static Table Read(
        Stream stream,
        string name,
        DataFileOptions? options = null,
        IReadOnlyList<RegimeInput>? expected = null
    )
    {
        DataFileOptions settled = Check(options ?? new DataFileOptions());
        return InputFile.Guard(name, ProblemKind.Data, () =>
        {
            Stream bytes = InputFile.Rewindable(stream, name, ProblemKind.Data, FileLimits.DataBytes);
            return ProblemException.At(name, () =>
            {
                Table table = IsWorkbook(bytes)
                    ? Workbook.Read(bytes, settled, expected ?? [])
                    : ReadText(bytes, settled, expected ?? []);
                table = settled.LongLayout.HasValue
                    ? LongData.Pivot(table, settled.LongLayout.Value)
                    : LongData.WarnIfLong(table);
                return table with { Source = name };
            });
        });
    }

    private static Table ReadText(Stream stream, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        if (options.Sheet.HasValue)
        {
            throw ProblemException.Usage("--sheet is for a workbook, and this is a text file.");
        }

        TextEncoding encoding = TextEncoding.Detect(stream, ProblemKind.Data, options.Encoding);
        Table table = new TableBuilder(Separators.Choose(stream, encoding, options), options, expected).Read();
        Note guessed = Note.Info("The file is not UTF-8 and was read as Windows-1252. If letters look wrong, use --encoding.");
        return encoding.IsGuess ? table with { Notes = [guessed, .. table.Notes] } : table;
    }

    private static bool IsWorkbook(Stream stream)
    {
        Span<byte> buffer = stackalloc byte[32];
        ReadOnlySpan<byte> head = buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
        return OtherFormat(head) is { } format
            ? throw ProblemException.Data($"this is {format}, which Dtr does not read. Save the data as CSV or .xlsx.")
            : head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
    }

    private static string? OtherFormat(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x1F, 0x8B, ..] => "a compressed file, such as .gz or R's .rds",
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, ..] => "a SAS data set",
            _ when head.StartsWith("HEADER RECORD*"u8) => "a SAS transport file",
            _ when head.StartsWith("<stata_dta>"u8) => "a Stata file",
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => "an SPSS file",
            _ when head.StartsWith("PAR1\u0015"u8) => "a Parquet file",
            _ when head.StartsWith("%PDF-"u8) => "a PDF document",
            _ when head.StartsWith("<?xml"u8) || head.StartsWith("<!DOCTYPE"u8) || head.StartsWith("<html"u8) =>
                "a web page or XML",
            [(byte)'{' or (byte)'[', (byte)'"' or (byte)'{' or (byte)'\n' or (byte)'\r', ..] => "JSON",
            _ => null,
        };

    private static DataFileOptions Check(DataFileOptions options)
    {
        if (
            options.Separator.Or(',') is var separator
            && (separator is '"' or '\r' or '\n' or '.' or '-' || char.IsLetterOrDigit(separator))
        )
        {
            throw ProblemException.Usage("--separator cannot be a quote, a line end, a letter or part of a number.");
        }

        if (options.DecimalMark.Or('.') is not ('.' or ','))
        {
            throw ProblemException.Usage("--decimal must be a point or a comma.");
        }

        return options.HeaderLine.Or(1) >= 1 ? options : throw ProblemException.Usage("--header-line counts from 1.");
    }
}
