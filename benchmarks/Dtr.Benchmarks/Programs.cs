using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Dtr.Benchmarks;

/// <summary>The workloads that are other programs. Each reports its own seconds, which leave out the start of its process.</summary>
internal static class Programs
{
    /// <summary>Compiles the C baseline, and gives its path; null if there is no C compiler or it refuses.</summary>
    public static string? CompileBaseline(string name, params string[] flags)
    {
        string program = Path.Combine(AppContext.BaseDirectory, name);
        try
        {
            Run(
                "cc",
                [
                    "-O3",
                    "-march=native",
                    "-fno-math-errno",
                    "-w",
                    .. flags,
                    Path.Combine(AppContext.BaseDirectory, "handtuned.c"),
                    "-o",
                    program,
                    "-lm",
                ]
            );
            return program;
        }
        catch (Exception exception) when (exception is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine($"The baseline {name} is left out: {exception.Message}");
            return null;
        }
    }

    public static Func<int, double>? Baseline(string? program, string scenario) =>
        program is null ? null : replicates => Seconds(Run(program, [scenario, Text(replicates)]));

    /// <summary>A new process each time, so binding the scenario and compiling its kernel are included.</summary>
    public static Func<int, double> Tool(string program, string scenario) =>
        replicates =>
            Seconds(
                Run(
                    program,
                    [
                        "simulate",
                        scenario,
                        "--methods",
                        "q,a",
                        "--replicates",
                        Text(replicates),
                        "--value-patients",
                        "0",
                        "--threads",
                        "1",
                        "--backend",
                        "cpu",
                        "--json",
                    ]
                )
            );

    /// <summary>Has R's haven write a CSV file as a Stata file; false if there is no R or no haven.</summary>
    public static bool WriteStata(string csv, string path)
    {
        try
        {
            Run(
                "Rscript",
                [
                    "-e",
                    "paths <- commandArgs(TRUE); haven::write_dta(read.csv(paths[1], colClasses = 'numeric'), paths[2])",
                    csv,
                    path,
                ]
            );
            return true;
        }
        catch (Exception exception) when (exception is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine($"The Stata file is left out: {exception.Message}");
            return false;
        }
    }

    /// <summary>One row is read first, so that the time leaves out R's loading of packages.</summary>
    public static Func<int, double> Haven(string path)
    {
        const string Script = """
            path <- commandArgs(TRUE); first <- haven::read_dta(path, n_max = 1)
            cat(sprintf('{"seconds": %f}', system.time(haven::read_dta(path))[["elapsed"]]))
            """;
        return _ => Seconds(Run("Rscript", ["-e", Script.ReplaceLineEndings("; "), path]));
    }

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static double Seconds(string json)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        return document.RootElement.GetProperty("seconds").GetDouble();
    }

    public static string Run(string program, string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }
}
