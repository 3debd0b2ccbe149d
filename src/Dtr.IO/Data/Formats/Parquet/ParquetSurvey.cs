using System.Buffers.Binary;
using Dtr.Core;
using Parquet.Meta;

namespace Dtr.IO;

/// <summary>Checks a Parquet file's footer and every page's header before anything is unpacked. Parquet.Net takes them on trust.</summary>
internal sealed class ParquetSurvey
{
    private const int MagicLength = 4;

    private readonly Stream stream;
    private readonly long footerStart;
    private readonly HashSet<string> runLengthColumns = [];
    private readonly HashSet<long> emptyChunks = [];
    private long unpacked;

    public ParquetSurvey(Stream stream)
    {
        this.stream = stream;
        long footerEnd = stream.Length - MagicLength - sizeof(int);
        ReadOnlySpan<byte> tail = stream.BytesAt(footerEnd, MagicLength + sizeof(int));
        if (footerEnd < MagicLength || !tail.EndsWith("PAR1"u8))
        {
            throw Damaged("it does not end with its footer");
        }

        footerStart = footerEnd - BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (footerStart < MagicLength || footerEnd - footerStart > FileLimits.ParquetFooterBytes)
        {
            throw Damaged("the length of its footer is out of range");
        }

        FileMetaData footer = ParquetThrift.Footer(stream, footerStart, footerEnd);
        if (footer.EncryptionAlgorithm is not null)
        {
            throw ProblemException.Data("this is an encrypted Parquet file, which Dtr does not read. Save it unencrypted.");
        }

        FileLimits.CheckShape(footer.NumRows, footer.Schema.Count(element => element.NumChildren is null or 0));
        if (footer.RowGroups.Any(group => group.NumRows < 0) || footer.RowGroups.Sum(group => group.NumRows) != footer.NumRows)
        {
            throw Damaged("its row groups do not add up to its number of rows");
        }

        HashSet<string> flat = [.. TopLevel(footer.Schema).Where(IsFlat).Select(element => element.Name)];
        foreach (RowGroup group in footer.RowGroups.Where(group => group.NumRows > 0))
        {
            foreach (ColumnChunk chunk in group.Columns)
            {
                ColumnMetaData column = chunk.MetaData ?? throw Damaged("a column has no description");
                if (column.PathInSchema is [string name] && flat.Contains(name))
                {
                    CheckPages(column, group.NumRows);
                }
            }
        }
    }

    /// <summary>The file's columns. The schema lists each one's parts after it.</summary>
    public static List<SchemaElement> TopLevel(List<SchemaElement> schema)
    {
        List<SchemaElement> columns = [];
        int next = 1;
        while (next < schema.Count)
        {
            columns.Add(schema[next]);
            next = After(schema, next, depth: 1);
        }

        return columns.Count == (schema[0].NumChildren ?? 0) ? columns : throw Damaged("its list of columns is inconsistent");
    }

    /// <summary>Whether a column has one plain value in each row, rather than a list or a record.</summary>
    public static bool IsFlat(SchemaElement element) =>
        element is { Type: not null, NumChildren: null or 0, RepetitionType: not FieldRepetitionType.REPEATED };

    /// <summary>Whether a column's values are run-length encoded, as logicals are in pages of version 2.</summary>
    public bool IsRunLengthEncoded(string name) => runLengthColumns.Contains(name);

    /// <summary>Whether a chunk's pages say that all its cells are null, as those of version 2 can.</summary>
    public bool IsEmpty(ColumnMetaData chunk) => emptyChunks.Contains(chunk.DataPageOffset);

    private static ProblemException Damaged(string evidence) => DataFormat.Parquet.Damaged(evidence);

    private static int After(List<SchemaElement> schema, int index, int depth)
    {
        if (depth > FileLimits.ParquetNesting)
        {
            throw ProblemException.Data($"a column is nested more than {FileLimits.ParquetNesting} deep, the limit.");
        }

        int next = index + 1;
        for (int child = 0; child < schema[index].NumChildren; child++)
        {
            next = After(schema, next, depth + 1);
        }

        return next;
    }

    private void CheckPages(ColumnMetaData column, long rows)
    {
        if (!Enum.IsDefined(column.Codec) || column.Codec == CompressionCodec.LZO)
        {
            throw new NotSupportedException($"compression by {column.Codec}");
        }

        string name = column.PathInSchema[0];
        long[] starts = [column.DictionaryPageOffset ?? 0, column.DataPageOffset, column.IndexPageOffset ?? 0];
        long position = starts.Where(start => start != 0).Min();
        long values = 0;
        long nulls = 0;
        while (values < rows)
        {
            PageHeader page = ParquetThrift.Page(stream, position, footerStart);
            long start = stream.Position;
            position = start + page.CompressedPageSize;
            int count = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
            long entries = page.DictionaryPageHeader?.NumValues ?? 0;
            if (position < start || position > footerStart || count < 0 || page.UncompressedPageSize < entries / 8)
            {
                throw Damaged($"a page of column '{name}' has an impossible size");
            }

            unpacked += page.UncompressedPageSize;
            FileLimits.CheckUnpacked(unpacked);
            FileLimits.CheckShape(entries, 1);
            if (!ParquetPage.IsSound(stream, start, page, column.Codec))
            {
                throw column.Codec == CompressionCodec.LZ4
                    ? ProblemException.Data(
                        "the Parquet file has Hadoop's form of LZ4, or is damaged. Save it with Snappy or Zstandard."
                    )
                    : Damaged($"a page of column '{name}' does not match its checksum or its size");
            }

            if (page.Type is not (PageType.DATA_PAGE or PageType.DATA_PAGE_V2 or PageType.DICTIONARY_PAGE))
            {
                throw Damaged($"a page of column '{name}' is of no known kind");
            }

            if ((page.DataPageHeader?.Encoding ?? page.DataPageHeaderV2?.Encoding) == Encoding.RLE)
            {
                runLengthColumns.Add(name);
            }

            values += count;
            nulls += page.DataPageHeaderV2?.NumNulls ?? 0;
        }

        if (values != rows || column.NumValues != rows)
        {
            throw Damaged($"column '{name}' does not have a value for each row");
        }

        if (nulls == rows)
        {
            emptyChunks.Add(column.DataPageOffset);
        }
    }
}
