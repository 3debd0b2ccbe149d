namespace Dtr.IO;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedRows(Stream stream, TextEncoding encoding, char separator) : IRowSource
{
    public string Unit => "line";

    public char? Separator => separator;

    public IEnumerable<Row> Rows()
    {
        using StreamReader reader = encoding.Open(stream);
        var scanner = new DelimitedScanner(reader, separator);
        var row = new Row();
        while (scanner.Read(row))
        {
            if (row.Extent > 0)
            {
                yield return row;
            }
        }
    }

    public (long Least, long Most) CountRows(long limit, int columns)
    {
        long bySize = stream.Length / Math.Max(2, columns);
        if (bySize <= limit)
        {
            return (0, bySize);
        }

        (long filled, long feeds, long returns, long quotes) = (0, 0, 0, 0);
        byte[] buffer = new byte[1 << 16];
        stream.Position = 0;
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            ReadOnlySpan<byte> rest = buffer.AsSpan(0, count);
            returns += rest.Count((byte)'\r');
            while (rest.IndexOf((byte)'\n') is >= 0 and int end)
            {
                feeds++;
                quotes += rest[..end].Count((byte)'"');
                rest = rest[(end + 1)..];

                // A line that starts with a value, and is not inside a quoted cell.
                filled += quotes % 2 == 0 && (rest.IsEmpty || StartsValue((char)rest[0])) ? 1 : 0;
            }

            quotes += rest.Count((byte)'"');
        }

        return (filled, Math.Max(feeds, returns) + 1);
    }

    public long EstimateRows(IReadOnlyList<Row> sample) =>
        stream.Length * sample.Count / sample.Sum(row => row.Length + row.Count) / encoding.Encoding.GetByteCount("0");

    private static bool StartsValue(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '"' or '-';
}
