using Dtr.Core;

namespace Dtr.IO;

/// <summary>Finds the separator under which a file is most like a table.</summary>
internal static class Separators
{
    private const string Candidates = ",;\t|";

    public static RowSample Choose(Stream stream, TextEncoding encoding, DataFileOptions options)
    {
        RowSample Split(char separator) => new(new DelimitedRows(stream, encoding, separator), options.HeaderLine);

        string head = Head(stream, encoding);
        if ((options.Separator.HasValue ? options.Separator.Value : Declared(head)) is char known)
        {
            return Split(known);
        }

        // A separator that does not occur at the top cannot be the one, unless the header is further down.
        List<Result<RowSample>> tries =
        [
            .. Candidates
                .Where(mark => options.HeaderLine.HasValue || head.Contains(mark))
                .Select(mark => Results.Catch(() => Split(mark))),
        ];
        List<RowSample> tables =
        [
            .. tries.OfType<Success<RowSample>>().Select(done => done.Value).Where(sample => sample.Width > 1),
        ];
        if (tables.Count == 1 && HasHeader(tables[0]))
        {
            return tables[0];
        }

        tables = [.. tables.OrderByDescending(Merit)];
        if (tables.Count > 0 && HasHeader(tables[0]))
        {
            return Merit(tables[0]) != Merit(tables[1])
                ? tables[0]
                : throw ProblemException.Data(
                    $"both {Name(tables[0].Source.Separator)} and {Name(tables[1].Source.Separator)} split the rows evenly. "
                        + "Say which is between the cells with --separator."
                );
        }

        if (
            Results.Catch(() => Split(' '))
                is Success<RowSample> { Value: { Width: > 1, Regularity: 1, NumberShare: > 0 } spaced }
            && HasHeader(spaced)
        )
        {
            return spaced;
        }

        tries.Find(attempt => attempt is Failure<RowSample>)?.Unwrap();

        // One column, whose only commas are decimal ones; or else a table whose fault the layout will name.
        RowSample single = Split(';');
        return tables.Count == 0 || single is { Width: 1, NumberShare: > 0.5 } ? single : tables[0];
    }

    public static string Name(char? separator) =>
        separator switch
        {
            ',' => "comma",
            ';' => "semicolon",
            '\t' => "tab",
            ' ' => "space",
            _ => $"'{separator}'",
        };

    private static bool HasHeader(RowSample sample) =>
        sample.Header is { Count: > 1 } || (sample.Header?.Origin(0) == CellOrigin.Quoted && sample.Width == 2);

    private static (bool HasHeader, bool IsRegular, double NumberShare, int Width) Merit(RowSample sample) =>
        (HasHeader(sample), sample.Regularity > 0.9, sample.NumberShare, sample.Width);

    /// <summary>Excel takes a first line such as <c>sep=;</c> as the separator.</summary>
    private static char? Declared(string head) =>
        head is ['s', 'e', 'p', '=', char separator, '\r' or '\n', ..] ? separator : null;

    private static string Head(Stream stream, TextEncoding encoding)
    {
        using StreamReader reader = encoding.Open(stream);
        char[] head = new char[1 << 15];
        return new string(head, 0, reader.ReadBlock(head));
    }
}
