using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Slurm's commands. Their arguments never pass through a shell.</summary>
internal static class Scheduler
{
    /// <summary>The states from which a job never runs again. In any other, COMPLETING and STOPPED among them, it may yet write its checkpoint.</summary>
    private static readonly string[] FinishedStates =
    [
        "BOOT_FAIL",
        "CANCELLED",
        "COMPLETED",
        "DEADLINE",
        "FAILED",
        "NODE_FAIL",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "TIMEOUT",
    ];

    /// <summary>A user's defaults that would make the merge an array, send the jobs to another cluster, or make sbatch wait for them.</summary>
    private static readonly string[] ReshapingVariables = ["SBATCH_ARRAY_INX", "SBATCH_CLUSTERS", "SLURM_CLUSTERS", "SBATCH_WAIT"];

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
        string output = Run("squeue", ["--noheader", "--all", "--array", $"--name={name}", "--states=all", "--format=%F %K %T"]);
        List<QueuedJob> active = [];
        foreach (string line in output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            // A line that was passed over could be a live task, which would then be submitted twice.
            if (line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is not [var id, var task, var state])
            {
                throw ProblemException.Environment($"squeue gave a line that is not a job, its task and its state: {line}");
            }

            if (!FinishedStates.Contains(state))
            {
                active.Add(new QueuedJob(id, int.TryParse(task, CultureInfo.InvariantCulture, out int number) ? number : 0));
            }
        }

        return active;
    }

    /// <summary>The cluster's MaxArraySize, which every task's number must be below; null where scontrol does not say.</summary>
    public static int? MaxArraySize()
    {
        foreach (string line in Results.Catch(() => Run("scontrol", ["show", "config"])).Match(text => text, _ => "").Split('\n'))
        {
            if (line.Split('=', StringSplitOptions.TrimEntries) is ["MaxArraySize", var value])
            {
                return int.TryParse(value, CultureInfo.InvariantCulture, out int size) ? size : null;
            }
        }

        return null;
    }

    private static string Run(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's defaults for squeue, such as a partition, would hide jobs from it.
        string[] hiding = [.. start.Environment.Keys.Where(key => key.StartsWith("SQUEUE_", StringComparison.Ordinal))];
        foreach (string name in hiding.Concat(ReshapingVariables))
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
