using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Slurm's commands. Their arguments never pass through a shell.</summary>
internal static class Scheduler
{
    /// <summary>The states of a job that has still to run or finish. One that is completing has done all that it will.</summary>
    private const string ActiveStates = "PENDING,CONFIGURING,RUNNING,SUSPENDED";

    /// <summary>Fails where there is no Slurm, before a folder is made for it.</summary>
    public static void Require() => Run("sbatch", ["--version"]);

    /// <summary>Submits a script, and returns the job's id.</summary>
    public static string Submit(IEnumerable<string> options, string script)
    {
        string output = Run("sbatch", [.. options, "--parsable", script]);
        string id = output.Trim().Split('\n')[^1].Split(';')[0].Trim();
        return id.Length > 0 && id.All(char.IsAsciiDigit)
            ? id
            : throw ProblemException.Environment($"sbatch gave no job id, but: {output.Trim()}");
    }

    /// <summary>The jobs of that name that have not ended, with an entry for each task of an array.</summary>
    public static List<QueuedJob> Active(string name)
    {
        string output = Run(
            "squeue",
            ["--noheader", "--all", "--array", $"--name={name}", $"--states={ActiveStates}", "--format=%F %K"]
        );
        return
        [
            .. output
                .Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(fields => fields.Length == 2)
                .Select(fields => new QueuedJob(
                    fields[0],
                    int.TryParse(fields[1], CultureInfo.InvariantCulture, out int task) ? task : 0
                )),
        ];
    }

    private static string Run(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's defaults for squeue, such as a partition, would hide jobs from it.
        foreach (
            string name in start.Environment.Keys.Where(key => key.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToArray()
        )
        {
            start.Environment.Remove(name);
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw ProblemException.Environment($"{program} failed: {error.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw ProblemException.Environment(
                $"--slurm needs Slurm's {program}, which is not on the PATH. Run it on a cluster's login node, or split the study with --shard."
            );
        }
    }
}

/// <param name="Id">The job, or the array.</param>
/// <param name="Task">The array's task; 0 for a plain job.</param>
internal sealed record QueuedJob(string Id, int Task);
