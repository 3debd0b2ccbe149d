using Dtr.Core;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Checks where results will go before the work that makes them, so that neither the work nor an input is lost.</summary>
internal static class OutputPaths
{
    /// <summary>Null paths, and inputs that are not files, are passed over.</summary>
    public static void Check(IEnumerable<string?> inputs, params (string Flag, string? Path)[] outputs)
    {
        var earlier = new List<(string Flag, string Path)>();
        foreach ((string flag, string? path) in outputs)
        {
            if (path is null)
            {
                continue;
            }

            if (path == "-")
            {
                throw ProblemException.Usage($"{flag} needs the name of a file, not '-'.");
            }

            if (Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLS")
            {
                throw ProblemException.Usage(
                    $"{flag} does not write workbooks, so '{path}' would not open as one. A .csv file opens in a spreadsheet."
                );
            }

            OutputFile.Check(path, inputs.OfType<string>());
            if (earlier.Find(other => OutputFile.AreSame(other.Path, path)).Flag is { } twin)
            {
                throw ProblemException.Usage($"{twin} and {flag} would both write '{path}'. Give each its own file.");
            }

            earlier.Add((flag, path));
        }
    }
}
