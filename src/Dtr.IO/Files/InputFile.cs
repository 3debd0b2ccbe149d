using Dtr.Core;

namespace Dtr.IO;

/// <summary>Opens files, and turns what can go wrong with one into a problem that names it.</summary>
internal static class InputFile
{
    public static T Read<T>(string path, ProblemKind kind, Func<Stream, T> read) => Guard(path, kind, () =>
    {
        using FileStream stream = Open(path, kind);
        return read(stream);
    });

    /// <summary>Reads a model, scenario, rules or regime file in whatever encoding an editor saved it.</summary>
    public static string ReadText(string path, ProblemKind kind = ProblemKind.Model) =>
        Read(path, kind, stream => ReadText(stream, path, kind));

    public static string ReadText(Stream stream, string name, ProblemKind kind = ProblemKind.Model)
    {
        Stream bytes = Rewindable(stream, name, kind, FileLimits.RegimeBytes);
        using StreamReader reader = ProblemException.At(name, () => TextEncoding.Detect(bytes, kind, default)).Open(bytes);
        return reader.ReadToEnd();
    }

    /// <summary>The rest of a stream as one that starts at 0 and can be read again, which a pipe cannot.</summary>
    public static Stream Rewindable(Stream stream, string name, ProblemKind kind, long limit)
    {
        if (stream.CanSeek && stream.Position == 0 && stream.Length > 0)
        {
            return stream.Length <= limit ? stream : throw TooLarge(name, kind, limit);
        }

        var copy = new MemoryStream();
        byte[] buffer = new byte[1 << 14];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (copy.Length + count > limit)
            {
                throw TooLarge(name, kind, limit);
            }

            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    /// <summary>Up to <paramref name="count"/> bytes from a place in a stream; fewer where it ends.</summary>
    public static ReadOnlySpan<byte> BytesAt(this Stream stream, long position, int count)
    {
        byte[] bytes = new byte[count];
        stream.Position = Math.Clamp(position, 0, stream.Length);
        return bytes.AsSpan(0, stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false));
    }

    public static T Guard<T>(string name, ProblemKind kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (IOException exception)
        {
            throw Fail(kind, $"Cannot read '{name}': {exception.Message}");
        }
    }

    public static ProblemException TooLarge(string name, ProblemKind kind, long limit) =>
        Fail(kind, $"{name}: the file is larger than the limit of {limit / FileLimits.Megabyte} MB for its kind.");

    public static ProblemException Fail(ProblemKind kind, string message) => new(new Problem(kind, message));

    private static FileStream Open(string path, ProblemKind kind)
    {
        if (Directory.Exists(path))
        {
            throw Fail(kind, $"'{path}' is a folder. Name a file in it.");
        }

        try
        {
            // A spreadsheet program may still have the file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Fail(kind, $"There is no file '{path}'.{Spelling.Suggest(Path.GetFileName(path), Neighbours(path))}");
        }
        catch (UnauthorizedAccessException)
        {
            throw Fail(kind, $"Cannot read '{path}': permission is denied.");
        }
        catch (ArgumentException)
        {
            throw Fail(kind, $"'{path}' is not the name of a file.");
        }
    }

    private static List<string> Neighbours(string path)
    {
        try
        {
            string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
            return
            [
                .. Directory
                    .EnumerateFiles(folder)
                    .Take(1000)
                    .Select(file => Path.GetFileName(file))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
