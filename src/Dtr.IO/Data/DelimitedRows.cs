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

    public long EstimateRows(IReadOnlyList<Row> sample) =>
        stream.Length * sample.Count / sample.Sum(row => row.Length + row.Count) / encoding.Encoding.GetByteCount("0");
}
