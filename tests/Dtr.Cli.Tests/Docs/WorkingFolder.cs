namespace Dtr.Cli.Tests;

/// <summary>Makes the current folder a temporary one with a copy of the examples, so that the manual's paths work as written.</summary>
internal sealed class WorkingFolder : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;
    private readonly Scratch scratch = new();

    public WorkingFolder()
    {
        Directory.CreateDirectory(scratch.PathOf("examples"));
        foreach (string file in Directory.GetFiles(Example.File("")))
        {
            File.Copy(file, scratch.PathOf($"examples/{Path.GetFileName(file)}"));
        }

        Environment.CurrentDirectory = scratch.Folder;
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        scratch.Dispose();
    }
}

/// <summary>The current folder and the console belong to the whole process, so these tests run alone.</summary>
[CollectionDefinition(nameof(Manual), DisableParallelization = true)]
public sealed class Manual;
