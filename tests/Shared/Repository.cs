namespace Dtr.Tests;

/// <summary>Finds the checkout's own files from wherever the tests run.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Dtr.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run inside a checkout of Dtr.");
        }

        return folder.FullName;
    }
}
