using System.Runtime.InteropServices;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Finds the system's copy of ReadStat, the first time that a file needs it.</summary>
internal static class ReadStatLibrary
{
    public const string Name = "readstat";

    /// <summary>Names the library's file, where the system would not find it.</summary>
    public const string PathVariable = "DTR_READSTAT";

    private static readonly Lock Gate = new();
    private static nint handle;

    private static string? ChosenPath => Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path ? path : null;

    public static void Require(DataFormat format)
    {
        if (!TryLoad())
        {
            string cause = ChosenPath is { } path ? $"did not load from '{path}'. Correct or unset {PathVariable}" : "is not installed";
            throw ProblemException.Environment(
                $"this {format.Noun()} is read through the ReadStat library, which {cause}. {HowToInstall(SystemNames())} "
                    + "Or save the data as CSV."
            );
        }
    }

    public static bool TryLoad()
    {
        lock (Gate)
        {
            if (handle == 0 && Candidates().Any(TryLoad))
            {
                NativeLibrary.SetDllImportResolver(typeof(ReadStatLibrary).Assembly, (name, _, _) => name == Name ? handle : 0);
            }

            return handle != 0;
        }
    }

    /// <param name="system">"windows", or a Linux distribution and those that it derives from.</param>
    public static string HowToInstall(IReadOnlyCollection<string> system)
    {
        if (system.Contains("debian") || system.Contains("ubuntu"))
        {
            return "Install it with 'sudo apt install libreadstat1'.";
        }

        return system.Contains("windows")
            ? $"Install it in MSYS2 with 'pacman -S mingw-w64-ucrt-x86_64-readstat', and set {PathVariable} to the path of its DLL."
            : "Install your system's readstat package, or a release from https://github.com/WizardMac/ReadStat with "
                + "'./configure && make && sudo make install'.";
    }

    private static bool TryLoad(string file)
    {
        if (NativeLibrary.TryLoad(file, out nint library) && NativeLibrary.TryGetExport(library, "readstat_parse_xport", out _))
        {
            handle = library;
        }

        return handle != 0;
    }

    private static string[] Candidates() =>
        ChosenPath is { } path ? [path]
        : OperatingSystem.IsWindows() ? ["readstat.dll", "libreadstat-1.dll"]
        : OperatingSystem.IsMacOS() ? ["/opt/homebrew/lib/libreadstat.dylib", "/usr/local/lib/libreadstat.dylib"]
        : ["libreadstat.so.1", "/usr/local/lib/libreadstat.so.1"];

    private static string[] SystemNames()
    {
        const string Release = "/etc/os-release";
        if (!File.Exists(Release))
        {
            return OperatingSystem.IsWindows() ? ["windows"] : [];
        }

        return
        [
            .. File.ReadLines(Release)
                .Select(line => line.Split('=', '"', '\'', ' '))
                .Where(words => words[0] is "ID" or "ID_LIKE")
                .SelectMany(words => words),
        ];
    }
}
