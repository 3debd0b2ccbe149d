using System.CommandLine;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The flags that send a study to a Slurm cluster.</summary>
internal sealed class SlurmFlags
{
    /// <summary>Options by which the jobs are made and found again, or which would send them where they are not looked for.</summary>
    private static readonly (string Name, char? Letter)[] Reserved =
    [
        ("--array", 'a'),
        ("--job-name", 'J'),
        ("--chdir", 'D'),
        ("--workdir", null),
        ("--wrap", null),
        ("--wait", 'W'),
        ("--clusters", 'M'),
        ("--test-only", null),
        ("--quiet", 'Q'),
    ];

    /// <summary>The other letters that take no value, so that another option may follow in the same word, as in -HW.</summary>
    private static readonly char[] Switches = ['H', 'O', 's', 'v'];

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
        bool isLong = word.StartsWith("--", StringComparison.Ordinal);
        string name = isLong ? word.Split('=')[0] : word[..Math.Min(2, word.Length)];
        if (!word.StartsWith('-') || name is "-" or "--" || name.Contains(' ', StringComparison.Ordinal))
        {
            throw ProblemException.Usage($"--sbatch: '{word}' is not one option of sbatch. Write each as --sbatch=--time=30.");
        }

        // sbatch takes the start of a long option for the whole.
        char letter = word[1..].TrimStart(Switches).FirstOrDefault();
        string? meant = Array
            .Find(Reserved, option => isLong ? option.Name.StartsWith(name, StringComparison.Ordinal) : option.Letter == letter)
            .Name;
        if (meant is not null)
        {
            string shown = meant == name ? name : $"{(isLong ? name : $"-{letter}")}, which sbatch reads as {meant},";
            throw ProblemException.Usage(
                $"--sbatch: {shown} cannot be passed on, since dtr makes the jobs and must find them again. Leave it out."
            );
        }
    }
}

/// <param name="Tasks">The number of shards.</param>
/// <param name="Options">The user's options for sbatch, one word each.</param>
/// <param name="Wait">Whether to stay until the jobs end.</param>
internal sealed record SlurmRequest(int Tasks, ValueList<string> Options, bool Wait);
