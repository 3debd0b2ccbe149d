using System.Runtime.InteropServices;

namespace Dtr.IO;

/// <summary>The reader of a pipe has gone, as <c>head</c> does once it has its lines.</summary>
internal sealed class ClosedPipeException() : IOException("The reader closed the pipe.", BrokenPipe)
{
    /// <summary>EPIPE, which .NET gives as the result of any failed write to a pipe on Linux and macOS.</summary>
    public const int BrokenPipe = 32;
}

/// <summary>Standard output or error. The runtime's own stream takes writes to a closed pipe for successes; this one says so.</summary>
internal sealed class StandardStream(Stream inner, int descriptor) : Stream
{
    private const short Writable = 0x4;
    private const short ErrorOrHangUp = 0x8 | 0x10;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static Stream Output() => new StandardStream(Console.OpenStandardOutput(), 1);

    public static Stream Error() => new StandardStream(Console.OpenStandardError(), 2);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        // Asked before the write: a reader that leaves after the last one has had everything.
        var request = new PollRequest(descriptor, Writable, 0);
        if (!OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Happened & ErrorOrHangUp) != 0)
        {
            throw new ClosedPipeException();
        }

        inner.Write(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }

    [DllImport("libc", EntryPoint = "poll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    /// <summary>POSIX's <c>pollfd</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Happened);
}
