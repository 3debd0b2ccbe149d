using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads patient data from a file of any <see cref="DataFormat"/>.</summary>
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
                Table table = ReadFormat(bytes, DataFormats.Detect(bytes), settled, expected ?? []);
                table = TimeColumn.Find(table, settled.DateOrder);
                table = settled.LongLayout.HasValue
                    ? LongData.Pivot(table, settled.LongLayout.Value)
                    : RepeatedPatients.Warn(table);
                return table.Source.Length > 0 ? table : table with { Source = name };
            });
        });
    }

    private static Table ReadFormat(
        Stream stream,
        DataFormat format,
        DataFileOptions options,
        IReadOnlyList<RegimeInput> expected
    ) =>
        format switch
        {
            DataFormat.Text => ReadText(stream, options, expected),
            DataFormat.Workbook => Workbook.Read(stream, options, expected),
            DataFormat.Gzip => ReadGzip(stream, options, expected),
            _ => TypedFile.Read(stream, format, options),
        };

    private static Table ReadGzip(Stream stream, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        using var content = new GzipContent(stream);
        return DataFormats.Detect(content) switch
        {
            DataFormat.Gzip => throw ProblemException.Data("the file has been through gzip twice. Unpack it once."),
            DataFormat.Text => ReadText(content, options, expected),
            DataFormat other => ReadFormat(content.InMemory(), other, options, expected),
        };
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

        if (!Enum.IsDefined(options.DateOrder.Or(default)))
        {
            throw ProblemException.Usage("--date-order must be dmy, mdy or ymd.");
        }

        return options.HeaderLine.Or(1) >= 1 ? options : throw ProblemException.Usage("--header-line counts from 1.");
    }
}
