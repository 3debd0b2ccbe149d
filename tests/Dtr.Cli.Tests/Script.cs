using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Dtr.Cli.Tests;

/// <summary>Runs shell scripts in a scratch folder, with <c>dtr</c> and any stand-ins for other programs on the PATH.</summary>
internal sealed class Script : IDisposable
{
    private readonly Scratch programs = new();

    public Script()
    {
        Skip.If(OperatingSystem.IsWindows(), "These are POSIX shell scripts.");
        Install("dtr", $"exec {Quoting.ForShell(Host)} {Quoting.ForShell(typeof(Application).Assembly.Location)} \"$@\"");
    }

    public static string Host => Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet"));

    public Scratch Scratch { get; } = new();

    public void Install(string program, string body)
    {
        string path = programs.Write(program, $"#!/bin/sh\n{body}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    public Outcome Run(string script)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", script])
        {
            WorkingDirectory = Scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = $"{programs.Folder}:{start.Environment["PATH"]}";
        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        bool ended = process.WaitForExit(TimeSpan.FromMinutes(2));
        process.Kill(entireProcessTree: true);
        Assert.True(ended, "The script ran on.");
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        programs.Dispose();
        Scratch.Dispose();
    }
}
