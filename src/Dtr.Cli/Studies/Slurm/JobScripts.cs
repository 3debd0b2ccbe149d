using System.Runtime.InteropServices;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The two scripts that Slurm runs in the study's folder. Every word that came from outside is quoted.</summary>
internal static class JobScripts
{
    public const string ScenarioName = "scenario.toml";
    public const string ResultName = "result.json";

    /// <summary>A whole script. It keeps a log of its own when <paramref name="log"/>, a name in Slurm's pattern language, is given.</summary>
    public static string Script(string body, string? log) =>
        "#!/bin/sh\nset -e\n"
        + (log is null ? "" : $"exec >> \"{log.Replace("%a", "$SLURM_ARRAY_TASK_ID", StringComparison.Ordinal)}\" 2>&1\n")
        + body;

    /// <summary>Runs one shard, going on from its checkpoint if it was stopped before.</summary>
    public static string Task(IReadOnlyList<string> words, int shards)
    {
        // Where tasks are not bound to their cores, the runtime would count the whole node's.
        bool hasThreads = words.Any(word => word.StartsWith("--threads=", StringComparison.Ordinal));
        string threads = hasThreads ? "" : " --threads \"${SLURM_CPUS_ON_NODE:-1}\"";
        return $"exec {Join([.. ThisProgram(), "simulate", ScenarioName, .. words])} \\\n"
            + $"  --shard \"$SLURM_ARRAY_TASK_ID/{Numerals.Exact(shards)}\" --checkpoint .{threads}\n";
    }

    /// <summary>
    /// Merges the shards, once for each of <paramref name="outputs"/>, so that one that cannot be written costs no other.
    /// The result's file appears last, whole, and only if all the shards are there.
    /// </summary>
    public static string Merge(IEnumerable<string> outputs) =>
        "draft=\"result.$SLURM_JOB_ID.tmp\"\ntrap 'rm -f \"$draft\"' EXIT\ntrap 'exit 143' HUP INT TERM\nstatus=0\n"
        + string.Concat(outputs.Select(output => $"{Join([.. ThisProgram(), "merge", ".", output])} > /dev/null || status=$?\n"))
        + $"{Join([.. ThisProgram(), "merge", ".", "--json"])} > \"$draft\"\n"
        + $"mv \"$draft\" {ResultName}\nexit $status\n";

    private static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quoting.ForShell));

    /// <summary>The command that starts this very build: its own executable, or the runtime's host and its assembly.</summary>
    private static string[] ThisProgram()
    {
        string process = Environment.ProcessPath ?? "";
        if (Path.GetFileName(process) is "dtr" or "Dtr.Cli")
        {
            return [process];
        }

        string host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet"));
        return [host, Path.Combine(AppContext.BaseDirectory, "Dtr.Cli.dll")];
    }
}
