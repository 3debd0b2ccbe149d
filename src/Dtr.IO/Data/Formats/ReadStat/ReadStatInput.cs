namespace Dtr.IO;

/// <summary>The bytes that ReadStat asks for. It takes the end of a file in its stride, so this notes where that was met.</summary>
internal sealed class ReadStatInput(Stream stream, DataFormat format)
{
    /// <summary>Where an SPSS file's header has its number of cases, in four bytes.</summary>
    public const int SpssCaseCount = 80;

    /// <summary>No format is read this many times over, unless damage has sent ReadStat round in a circle.</summary>
    private const int MostPasses = 8;

    private long bytesLeft = MostPasses * (stream.Length + FileLimits.Megabyte);

    public long Length { get; } = stream.Length;

    public long Position { get; private set; }

    /// <summary>The first read that asked for more than the file had.</summary>
    public (long Position, int Wanted)? Shortfall { get; private set; }

    public long Seek(long offset, SeekOrigin origin)
    {
        long start = origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => Position,
            _ => Length,
        };
        long target = start + offset;
        return target < 0 ? -1 : Position = target;
    }

    public int Read(Span<byte> buffer)
    {
        int count = 0;
        if (Position < Length)
        {
            stream.Position = Position;
            count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }

        bytesLeft -= count + 1;
        if (bytesLeft < 0)
        {
            throw format.Damaged("its parts point back to each other");
        }

        if (count < buffer.Length)
        {
            Shortfall ??= (Position, buffer.Length);
        }

        // With the count given as unknown, ReadStat reads every case that is there, and a count that is too low comes to light.
        if (format == DataFormat.Spss && Position == 0 && count >= SpssCaseCount + sizeof(int))
        {
            buffer.Slice(SpssCaseCount, sizeof(int)).Fill(0xFF);
        }

        Position += count;
        return count;
    }
}
