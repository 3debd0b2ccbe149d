using System.IO.Compression;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>What a gzip file holds. It is unpacked afresh for each pass, so that it takes no memory however large it is.</summary>
internal sealed class GzipContent : ReadOnlyStream
{
    private const int BlockSize = 1 << 16;

    private readonly Stream packed;
    private GZipStream? reader;
    private long readerPosition;

    /// <summary>Checks the whole file first. <paramref name="packed"/> must be able to seek, and is left open.</summary>
    public GzipContent(Stream packed)
    {
        this.packed = packed;
        try
        {
            Length = CheckedLength(packed);
        }
        catch (InvalidDataException)
        {
            throw DataFormat.Gzip.Damaged("it does not unpack to what its checksum says");
        }
    }

    public override long Length { get; }

    public override long Position { get; set; }

    private static ReadOnlySpan<byte> EndMark => "The end of the gzip file was reached."u8;

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
        {
            return 0;
        }

        try
        {
            int count = ReaderAtPosition().Read(buffer);
            readerPosition += count;
            Position = readerPosition;
            return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
        }
        catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException)
        {
            throw ProblemException.Data("the file changed while it was being read. Try again.");
        }
    }

    /// <summary>For formats that are not read from front to back.</summary>
    public MemoryStream InMemory()
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)Length);
        Position = 0;
        ReadExactly(bytes);
        return new MemoryStream(bytes, writable: false);
    }

    protected override void Dispose(bool disposing)
    {
        reader?.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// <see cref="GZipStream"/> stops in silence where a file is cut. So one more gzip member is put after the file: its text comes
    /// out only if every member before it was whole, down to the checksum.
    /// </summary>
    private static long CheckedLength(Stream packed)
    {
        packed.Position = 0;
        using var unpacked = new GZipStream(new Joined(packed, new MemoryStream(Packed(EndMark))), CompressionMode.Decompress);
        int kept = EndMark.Length;
        byte[] buffer = new byte[kept + BlockSize];
        long length = -kept;
        for (int count; (count = unpacked.Read(buffer.AsSpan(kept))) > 0;)
        {
            length += count;
            FileLimits.CheckUnpacked(length);
            buffer.AsSpan(count, kept).CopyTo(buffer);
        }

        return buffer.AsSpan().StartsWith(EndMark) ? length : throw DataFormat.Gzip.Damaged("it does not end with its checksum");
    }

    private static byte[] Packed(ReadOnlySpan<byte> text)
    {
        using var bytes = new MemoryStream();
        using (var writer = new GZipStream(bytes, CompressionMode.Compress))
        {
            writer.Write(text);
        }

        return bytes.ToArray();
    }

    private GZipStream ReaderAtPosition()
    {
        if (reader is null || Position < readerPosition)
        {
            reader?.Dispose();
            packed.Position = readerPosition = 0;
            reader = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        }

        while (readerPosition < Position)
        {
            byte[] skipped = new byte[Math.Min(Position - readerPosition, BlockSize)];
            reader.ReadExactly(skipped);
            readerPosition += skipped.Length;
        }

        return reader;
    }

    /// <summary>One stream and then another, read once from front to back.</summary>
    private sealed class Joined(Stream first, Stream second) : ReadOnlyStream
    {
        public override bool CanSeek => false;

        public override long Length => first.Length + second.Length;

        public override long Position { get; set; }

        public override int Read(Span<byte> buffer) => first.Read(buffer) is > 0 and int count ? count : second.Read(buffer);
    }
}
