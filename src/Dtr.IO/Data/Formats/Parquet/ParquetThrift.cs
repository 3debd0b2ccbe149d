using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace Dtr.IO;

/// <summary>
/// Reads a footer or a page's header with Parquet.Net's own decoder, ahead of Parquet.Net. Left to itself, that decoder never
/// returns from a damaged footer that leads it past the end, and the library has no public way to see a page's size.
/// </summary>
internal static class ParquetThrift
{
    private const string Decoder = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    public static FileMetaData Footer(Stream stream, long start, long end) =>
        ReadFooter(null, NewDecoder(new Window(stream, start, end)));

    /// <summary>Leaves the stream at the page's contents.</summary>
    public static PageHeader Page(Stream stream, long start, long end) =>
        ReadPage(null, NewDecoder(new Window(stream, start, end)));

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Decoder)]
    private static extern object NewDecoder(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadFooter(FileMetaData? type, [UnsafeAccessorType(Decoder)] object decoder);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern PageHeader ReadPage(PageHeader? type, [UnsafeAccessorType(Decoder)] object decoder);

    /// <summary>Part of a stream, read without the thread pool. It throws where a read would pass its end or the stack is nearly full.</summary>
    internal sealed class Window : ReadOnlyStream
    {
        private readonly Stream stream;

        public Window(Stream stream, long start, long end) => (this.stream, Length, Position) = (stream, end, start);

        public override long Length { get; }

        public override long Position
        {
            get => stream.Position;
            set => stream.Position = value <= Length ? value : throw new EndOfStreamException();
        }

        public override int ReadByte()
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return Position < Length && stream.ReadByte() is >= 0 and int value ? value : throw new EndOfStreamException();
        }

        public override int Read(Span<byte> buffer) =>
            buffer.Length <= Length - Position ? stream.ReadAtLeast(buffer, buffer.Length) : throw new EndOfStreamException();
    }
}
