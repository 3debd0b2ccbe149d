using System.CommandLine;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The flags that send a study to a Slurm cluster.</summary>
internal sealed class SlurmFlags
{
    /// <summary>Options by which the jobs are made and found again, or which would send them where they are not looked for.</summary>
    private static readonly string[] Reserved =
    [
        "--array",
        "-a",
        "--job-name",
        "-J",
        "--chdir",
        "-D",
        "--wrap",
        "--wait",
        "-W",
        "--clusters",
        "-M",
        "--test-only",
    ];

    private readonly Option<int> tasks = Flag.Whole(
        "--slurm",
        "N",
        "Submit N shards as a Slurm job array, and their merge. Run it again to resubmit what is missing.",
        0,
        1,
        Shard.MostShards
    );

    private readonly Option<string[]> options = ParameterFlags.Repeated(
        "--sbatch",
        "OPTION",
        "One option for sbatch, as in --sbatch=--partition=gpu. Repeatable."
    );

    private readonly Option<bool> wait = Flag.Switch("--wait", "With --slurm: wait for the jobs, and print the result.");

    /// <summary>Adds the flags to a command.</summary>
    public SlurmFlags(Command command) => Array.ForEach<Option>([tasks, options, wait], command.Add);

    /// <summary>Null when the study is to run here.</summary>
    public SlurmRequest? Read(ParseResult arguments)
    {
        if (!arguments.Has(tasks))
        {
            return arguments.Has(options) || arguments.Has(wait)
                ? throw ProblemException.Usage("--sbatch and --wait need --slurm N.")
                : null;
        }

        string[] words = arguments.GetValue(options) ?? [];
        Array.ForEach(words, Check);
        return new SlurmRequest(arguments.Get(tasks), [.. words], arguments.Get(wait));
    }

    private static void Check(string word)
    {
        string name = word.StartsWith("--", StringComparison.Ordinal) ? word.Split('=')[0] : word[..Math.Min(2, word.Length)];
        if (!word.StartsWith('-') || word is "-" or "--" || name.Contains(' ', StringComparison.Ordinal))
        {
            throw ProblemException.Usage($"--sbatch: '{word}' is not one option of sbatch. Write each as --sbatch=--time=30.");
        }

        if (Reserved.Contains(name))
        {
            throw ProblemException.Usage(
                $"--sbatch: {name} cannot be passed on, since dtr makes the jobs and must find them again. Leave it out."
            );
        }
    }
}

/// <param name="Tasks">The number of shards.</param>
/// <param name="Options">The user's options for sbatch, one word each.</param>
/// <param name="Wait">Whether to stay until the jobs end.</param>
internal sealed record SlurmRequest(int Tasks, ValueList<string> Options, bool Wait);
