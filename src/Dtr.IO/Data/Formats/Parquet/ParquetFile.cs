using Dtr.Core;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace Dtr.IO;

/// <summary>Reads a Parquet file through Parquet.Net.</summary>
internal static class ParquetFile
{
    public static Table Read(Stream stream, DataFileOptions options)
    {
        // The library's awaits must not come back to an application's window while it waits here.
        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            return ReadAsync(stream, new ParquetSurvey(stream), options).GetAwaiter().GetResult();
        }
        catch (Exception exception) when (exception is NotSupportedException or NotImplementedException)
        {
            throw ProblemException.Data(
                $"the Parquet file uses something that Parquet.Net does not read, or is damaged ({exception.Message.TrimEnd('.')}). "
                    + "Save it again with the usual settings, or as CSV."
            );
        }
        catch (Exception exception) when (exception is not ProblemException)
        {
            // The library reports damage with exceptions of many types, running out of memory among them.
            throw DataFormat.Parquet.Damaged(exception.Message);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private static async Task<Table> ReadAsync(Stream stream, ParquetSurvey survey, DataFileOptions options)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(new ParquetThrift.Window(stream, 0, stream.Length));
        FileMetaData footer = reader.Metadata!;
        List<SchemaElement> elements = ParquetSurvey.TopLevel(footer.Schema);
        ParquetType[] types = [.. elements.Select(element => ParquetType.Of(element, survey))];
        Simplify(footer, [.. elements.Where((_, index) => types[index].Refusal is null)]);

        int rows = (int)footer.NumRows;
        var cells = new ParquetCells(reader.RowGroups, survey, rows);
        Queue<DataField> fields = new(footer.Schema.Count > 1 ? reader.Schema.DataFields : []);
        List<Column> columns = [];
        foreach ((SchemaElement element, ParquetType type) in elements.Zip(types))
        {
            string name = TypedFile.ColumnName(element.Name, columns.Count);
            columns.Add(
                type.Refusal is { } refusal
                    ? TypedFile.Unreadable(name, rows, refusal)
                    : await new ParquetColumn(cells, fields.Dequeue(), type, name).ReadAsync(options)
            );
        }

        return new Table([.. columns], rows);
    }

    /// <summary>
    /// Has the library give each value as it is stored, for <see cref="ParquetColumn"/> to interpret. Its own dates, decimals and
    /// small integers can be read from only some encodings, and one that is out of range would cost the whole file.
    /// </summary>
    private static void Simplify(FileMetaData footer, List<SchemaElement> wanted)
    {
        foreach (SchemaElement element in wanted)
        {
            (element.LogicalType, element.ConvertedType) = (null, null);
        }

        footer.Schema[0].NumChildren = wanted.Count;
        footer.Schema = [footer.Schema[0], .. wanted];
        foreach (ColumnChunk chunk in footer.RowGroups.SelectMany(group => group.Columns))
        {
            chunk.MetaData?.Statistics = null;
        }
    }
}
