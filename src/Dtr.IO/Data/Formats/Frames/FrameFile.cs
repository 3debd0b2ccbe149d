using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>
/// Reads a frame, in which another program hands over a table with nothing left to guess: a line that names the format, a line of JSON
/// that describes the columns, and then the cells of each column as little-endian doubles.
/// </summary>
internal static class FrameFile
{
    /// <summary>The first line, up to its version. No text file starts with this byte.</summary>
    public static ReadOnlySpan<byte> Signature => "\u0001dtr-frame "u8;

    public static Table Read(Stream stream)
    {
        stream.Position = Signature.Length;
        if (!ReadLine(stream).Span.SequenceEqual("1"u8))
        {
            throw ProblemException.Data("the frame is of a later version than this Dtr reads. Update Dtr.");
        }

        try
        {
            using var header = JsonDocument.Parse(ReadLine(stream), new JsonDocumentOptions { AllowDuplicateProperties = false });
            return ReadTable(header.RootElement, stream);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException)
        {
            throw DataFormat.Frame.Damaged($"its header cannot be read: {exception.Message}");
        }
    }

    private static Table ReadTable(JsonElement header, Stream stream)
    {
        var fields = new FrameFields(header, "name", "rows", "columns");
        long rows = fields.Required("rows").GetInt64();
        JsonElement described = fields.Required("columns");
        int count = described.GetArrayLength();
        FileLimits.CheckShape(rows, count);
        if (rows < 0 || stream.Length - stream.Position != rows * count * sizeof(double))
        {
            throw DataFormat.Frame.Damaged($"its length is not that of {rows} rows and {count} columns");
        }

        List<Column> columns = [];
        foreach (JsonElement column in described.EnumerateArray())
        {
            columns.Add(new FrameColumn(column, columns.Count).Build(ReadCells(stream, (int)rows)));
        }

        return new Table([.. columns], (int)rows) { Source = fields.Text("name") ?? "" };
    }

    private static double[] ReadCells(Stream stream, int rows)
    {
        double[] cells = GC.AllocateUninitializedArray<double>(rows);
        stream.ReadExactly(MemoryMarshal.AsBytes(cells.AsSpan()));
        if (!BitConverter.IsLittleEndian)
        {
            Span<long> bits = MemoryMarshal.Cast<double, long>(cells.AsSpan());
            BinaryPrimitives.ReverseEndianness(bits, bits);
        }

        // R tells its NA from other NaNs by their bits, which would change a digest of the patients.
        for (int row = 0; row < rows; row++)
        {
            cells[row] = double.IsNaN(cells[row]) ? double.NaN : cells[row];
        }

        return cells;
    }

    private static ReadOnlyMemory<byte> ReadLine(Stream stream)
    {
        using var line = new MemoryStream();
        for (int next; (next = stream.ReadByte()) != '\n';)
        {
            line.WriteByte(next >= 0 ? (byte)next : throw DataFormat.Frame.Damaged("it ends within its header"));
        }

        return line.ToArray();
    }
}
