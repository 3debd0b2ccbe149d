namespace Dtr.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("dtr-").FullName;

    private string Target => Path.Combine(folder, "out.csv");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void The_old_file_stands_until_the_new_one_is_whole()
    {
        File.WriteAllText(Target, "old");

        OutputFile.WriteText(Target, writer =>
        {
            writer.WriteLine("é");
            writer.Flush();
            Assert.Equal("old", File.ReadAllText(Target));
        });

        Assert.Equal("é\n"u8.ToArray(), File.ReadAllBytes(Target));
        Assert.Equal([Target], Directory.GetFiles(folder));
    }

    [Fact]
    public void A_failure_midway_leaves_the_old_file_and_nothing_else()
    {
        File.WriteAllText(Target, "old");

        Assert.Throws<OperationCanceledException>(() => OutputFile.Write(Target, stream =>
            {
                stream.WriteByte(1);
                throw new OperationCanceledException();
            }));

        Assert.Equal("old", File.ReadAllText(Target));
        Assert.Equal([Target], Directory.GetFiles(folder));
    }

    [Fact]
    public void An_input_is_not_overwritten_under_another_spelling()
    {
        File.WriteAllText(Target, "data");

        Refuses(() => OutputFile.WriteText(Path.Combine(folder, ".", "out.csv"), "new", "-", Target), "overwrite the input");
        Assert.Equal("data", File.ReadAllText(Target));
    }

    [SkippableFact]
    public void Links_are_followed_and_permissions_kept()
    {
        Skip.If(OperatingSystem.IsWindows(), "Symbolic links and modes are Unix's.");
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.WriteAllText(Target, "old");
            File.SetUnixFileMode(Target, Private);
            string link = File.CreateSymbolicLink(Path.Combine(folder, "link"), "out.csv").FullName;
            string here = Directory.CreateSymbolicLink(Path.Combine(folder, "here"), ".").FullName;

            OutputFile.WriteText(link, "new");

            Assert.Equal(("new", Private), (File.ReadAllText(Target), File.GetUnixFileMode(Target)));
            Refuses(() => OutputFile.Check(Path.Combine(here, "link"), Target), "overwrite the input");
        }
    }

    [SkippableFact]
    public async Task A_named_pipe_is_written_into_and_not_replaced()
    {
        Skip.If(OperatingSystem.IsWindows(), "Named pipes in folders are Unix's.");
        using var maker = System.Diagnostics.Process.Start("mkfifo", [Target]);
        await maker.WaitForExitAsync();
        var received = Task.Run(() =>
            new StreamReader(new FileStream(Target, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)).ReadToEnd()
        );

        OutputFile.WriteText(Target, "through");

        Assert.Equal("through", await received.WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal(0, new FileInfo(Target).Length);
    }

    [Fact]
    public void Places_that_cannot_be_written_or_read_are_named()
    {
        File.WriteAllText(Target, "x");

        Refuses(() => OutputFile.Check(Path.Combine(folder, "none", "out.csv")), "no folder");
        Refuses(() => OutputFile.Check(folder), "is a folder");
        Refuses(() => OutputFile.Check(""), "not the name");
        Refuses(() => DataFile.Read(folder), "is a folder");
        Refuses(() => DataFile.Read(Path.Combine(folder, "out.cvs")), "no file", "Did you mean 'out.csv'");
    }
}
