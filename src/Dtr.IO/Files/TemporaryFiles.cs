namespace Dtr.IO;

/// <summary>The hidden files that outputs are written to before they take their names. They may hold patients' rows.</summary>
internal static class TemporaryFiles
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<string> Paths = [];

    /// <summary>Makes a file in the folder of <paramref name="target"/>. Give its name to <see cref="Remove"/> afterwards.</summary>
    public static FileStream CreateBeside(string target)
    {
        string path = Path.Combine(Path.GetDirectoryName(target)!, $".dtr-{Path.GetRandomFileName()}.tmp");
        lock (Gate)
        {
            // Windows deletes an open file only if it was shared for that.
            var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
            Paths.Add(stream.Name);
            return stream;
        }
    }

    public static void Remove(string path)
    {
        lock (Gate)
        {
            Paths.Remove(path);
            File.Delete(path);
        }
    }

    /// <summary>Removes those still being written, and lets no thread make another while <paramref name="exit"/> ends the process.</summary>
    public static void RemoveAllAnd(Action exit)
    {
        lock (Gate)
        {
            foreach (string path in Paths)
            {
                try
                {
                    File.Delete(path);
                }
                catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
                {
                    // The others must still go, and the process must still end.
                }
            }

            exit();
        }
    }
}
