using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Checks where results will go before the work that makes them, so that neither the work nor an input is lost.</summary>
internal static class OutputPaths
{
    private const int MostLinks = 40;

    private static readonly StringComparer SameName = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>Null paths, and inputs that are not files, are passed over.</summary>
    public static void Check(IEnumerable<string?> inputs, params (string Flag, string? Path)[] outputs)
    {
        var uses = new Dictionary<string, string>(SameName);
        foreach (string? input in inputs.Where(File.Exists))
        {
            uses[Resolve(input!)] = "is an input of this command";
        }

        foreach ((string flag, string? path) in outputs)
        {
            if (path is null)
            {
                continue;
            }

            string target = Resolve(path);
            if (!uses.TryAdd(target, $"is also given to {flag}"))
            {
                throw ProblemException.Usage($"{flag}: '{path}' {uses[target]}, and would be overwritten. Choose another name.");
            }

            CheckWritable(flag, path);
        }
    }

    private static void CheckWritable(string flag, string path)
    {
        if (path == "-")
        {
            throw ProblemException.Usage($"{flag} needs the name of a file, not '-'.");
        }

        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw ProblemException.Environment($"{flag}: '{path}' is a folder. Give the name of a file.");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!Directory.Exists(folder))
        {
            throw ProblemException.Environment($"{flag}: the folder '{folder}' does not exist. Create it first.");
        }

        try
        {
            File.Create(Path.Combine(folder, $".dtr-{Path.GetRandomFileName()}"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw ProblemException.Environment($"{flag}: the folder '{folder}' cannot be written to. Choose another.");
        }
    }

    /// <summary>The full path with every symbolic link in it followed, so that two names of one file compare equal.</summary>
    private static string Resolve(string path, int links = 0)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent || links > MostLinks)
        {
            return full;
        }

        string folder = Resolve(parent, links);
        string here = Path.Combine(folder, Path.GetFileName(full));
        return new FileInfo(here).LinkTarget is { } target ? Resolve(Path.Combine(folder, target), links + 1) : here;
    }
}
