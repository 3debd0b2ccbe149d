using System.Text;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a file whole or not at all, and never over one of the command's inputs.</summary>
internal static class OutputFile
{
    private const int MostLinks = 40;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static void WriteText(string path, string text, params IEnumerable<string> inputs) =>
        WriteText(path, writer => writer.Write(text), inputs);

    public static void WriteText(string path, Action<TextWriter> write, params IEnumerable<string> inputs) =>
        Write(path, stream => Encode(stream, write), inputs);

    /// <summary>Fills a temporary file beside the target and renames it. Any failure leaves the old file.</summary>
    public static void Write(string path, Action<Stream> write, params IEnumerable<string> inputs)
    {
        Check(path, inputs);
        Guard(path, () =>
        {
            using Stream? device = OpenDevice(path);
            if (device is null)
            {
                Replace(Resolve(path), write);
            }
            else
            {
                WriteWhileRead(device, write);
            }
        });
    }

    /// <summary>Fails now, before any long work, if <see cref="Write"/> would refuse the path.</summary>
    public static void Check(string path, params IEnumerable<string> inputs) => Guard(path, () =>
        {
            if (IsDevice(path))
            {
                return;
            }

            string target = Resolve(path);
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
            {
                throw ProblemException.Environment($"Cannot write '{path}': it is a folder. Name a file in it.");
            }

            if (!Directory.Exists(Path.GetDirectoryName(target)))
            {
                throw ProblemException.Environment(
                    $"Cannot write '{path}': there is no folder '{Path.GetDirectoryName(path)}'. Make it first."
                );
            }

            // Standard input may be redirected from a file too.
            IEnumerable<string> sources = inputs.Select(input => input == "-" ? "/dev/stdin" : input);
            if (sources.FirstOrDefault(input => File.Exists(input) && IsSame(Resolve(input), target)) is { } overwritten)
            {
                throw ProblemException.Usage($"Writing '{path}' would overwrite the input '{overwritten}'. Choose another name.");
            }

            if (File.Exists(target) && new FileInfo(target).IsReadOnly)
            {
                throw ProblemException.Environment($"Cannot write '{path}': the file is read-only.");
            }

            FileStream probe = TemporaryFiles.CreateBeside(target);
            probe.Dispose();
            TemporaryFiles.Remove(probe.Name);
        });

    /// <summary>Whether two paths lead to one file, which need not exist yet.</summary>
    public static bool AreSame(string first, string second) => !IsDevice(first) && IsSame(Resolve(first), Resolve(second));

    private static bool IsSame(string first, string second) =>
        first.Equals(second, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static void Encode(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(stream, Utf8, 1 << 16, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }

    private static void WriteWhileRead(Stream device, Action<Stream> write)
    {
        try
        {
            write(device);
        }
        catch (ClosedPipeException)
        {
            // The reader of a standard stream has had all that it wants.
        }
    }

    private static void Replace(string target, Action<Stream> write)
    {
        FileStream stream = TemporaryFiles.CreateBeside(target);
        string temporary = stream.Name;
        try
        {
            using (stream)
            {
                // A file that was kept private stays private.
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            TemporaryFiles.Remove(temporary);
        }
    }

    /// <summary>A rename would put a plain file in the place of a device or a named pipe, so those are written directly.</summary>
    private static Stream? OpenDevice(string path)
    {
        if (path is "/dev/stdout" or "/dev/stderr")
        {
            return path == "/dev/stdout" ? StandardStream.Output() : StandardStream.Error();
        }

        bool isDevice = IsDevice(path);
        if (!isDevice && new FileInfo(Resolve(path)) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice || !stream.CanSeek)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static bool IsDevice(string path)
    {
        string full = Path.GetFullPath(path);
        return Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd"
            || full.StartsWith(@"\\.\", StringComparison.Ordinal)
            || Path.GetDirectoryName(Resolve(full)) == "/dev";
    }

    /// <summary>The full path with every symbolic link followed, so that a link is written through and recognised as its target.</summary>
    private static string Resolve(string path, int links = 0)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        string folder = Resolve(parent, links);
        string resolved = Path.Combine(folder, Path.GetFileName(full));
        if (new FileInfo(resolved).LinkTarget is not { } link)
        {
            return resolved;
        }

        return links < MostLinks
            ? Resolve(Path.Combine(folder, link), links + 1)
            : throw new IOException("Its symbolic links form a loop.");
    }

    private static void Guard(string path, Action work)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
        {
            throw ProblemException.Usage($"'{path}' is not the name of a file to write.");
        }

        try
        {
            work();
        }
        catch (UnauthorizedAccessException)
        {
            throw ProblemException.Environment($"Cannot write '{path}': permission is denied.");
        }
        catch (IOException exception)
        {
            throw ProblemException.Environment($"Cannot write '{path}': {exception.Message}");
        }
    }
}
