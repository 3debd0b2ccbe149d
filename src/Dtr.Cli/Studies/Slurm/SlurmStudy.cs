using Dtr.Core;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Brings a study closer to its end on Slurm: submits the shards that are neither done nor queued, and then their merge.</summary>
internal sealed class SlurmStudy(StudyPlan plan, SlurmRequest request, string? path, Terminal terminal)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5);

    /// <summary>A scheduler is shared, so a long wait asks it rarely.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private const int MostFailedPolls = 5;

    private readonly SlurmFolder folder = new(plan, request.Tasks, path);

    public string Folder => folder.Path;

    private string MergeName => folder.JobName + "-merge";

    /// <summary>True when every shard is done, and false when jobs were left to run.</summary>
    public bool Run(
        string scenario,
        IEnumerable<string> words,
        (string Flag, string? Path)[] outputs,
        bool asJson,
        CancellationToken cancellation
    )
    {
        // The queue is read before the files, so that a task that ends in between is seen in one or the other.
        List<QueuedJob> queued = Scheduler.Active(folder.JobName);
        List<int> missing = folder.Missing(terminal.Tell);
        if (missing.Count == 0)
        {
            return true;
        }

        int[] absent = [.. missing.Except(queued.Select(job => job.Task))];
        string? array = absent.Length == 0 ? null : SubmitShards(absent, scenario, words);
        string merge = SubmitMerge([.. queued.Select(job => job.Id).Append(array).OfType<string>().Distinct()], outputs);
        string status = Describe(absent, array, missing.Count - absent.Length, merge);
        if (!request.Wait)
        {
            terminal.Print(asJson ? ToJson(absent, array, merge) : status);
            return false;
        }

        terminal.Tell(status);
        terminal.WithProgress("Waiting for Slurm", progress => Wait(progress, cancellation));
        missing = folder.Missing(terminal.Tell);
        return missing.Count == 0
            ? true
            : throw ProblemException.Environment(
                $"The jobs ended without {Name(missing)} of {request.Tasks}. "
                    + $"See the logs in '{Folder}'; the same command resubmits only what is missing."
            );
    }

    private static string Name(IReadOnlyCollection<int> shards) =>
        $"{(shards.Count == 1 ? "shard" : "shards")} {ShardMerger.Ranges(shards)}";

    private string SubmitShards(int[] shards, string scenario, IEnumerable<string> words)
    {
        folder.Write(JobScripts.ScenarioName, scenario);
        string script = JobScripts.Task([.. words], request.Tasks);
        try
        {
            return Submit("task.sh", script, folder.JobName, "task-%a.log", $"--array={ShardMerger.Ranges(shards)}");
        }
        catch (ProblemException refusal) when (refusal.Message.Contains("Invalid job array specification", StringComparison.Ordinal))
        {
            throw ProblemException.Environment($"{refusal.Message}\n{ArrayAdvice(Scheduler.MaxArraySize())}");
        }
    }

    private string ArrayAdvice(int? maxArraySize)
    {
        string limit = maxArraySize switch
        {
            null => "Tasks are numbered from 1 and must stay below the cluster's MaxArraySize, which 'scontrol show config' gives.",
            <= 1 => "The cluster's MaxArraySize allows no job arrays. Submit jobs of your own, each with its --shard.",
            int size when size <= request.Tasks => $"The cluster's MaxArraySize is {size}, so --slurm can be at most {size - 1}.",
            int size => $"The cluster's MaxArraySize is {size}, but max_array_tasks in its SchedulerParameters may be lower.",
        };
        return $"{limit} For fewer shards, remove the folder '{Folder}' or give --checkpoint another.";
    }

    // The merge follows the shards however they end. Waiting for their success would leave it in the queue for ever after a failure.
    private string SubmitMerge(string[] after, (string Flag, string? Path)[] outputs)
    {
        IEnumerable<string> words = outputs
            .Where(file => file.Path is not null)
            .Select(file => $"{file.Flag}={Path.GetFullPath(file.Path!)}");
        return Submit(
            "merge.sh",
            JobScripts.Merge(words),
            MergeName,
            "merge.log",
            $"--dependency=afterany:{string.Join(':', after)}"
        );
    }

    private string Submit(string file, string body, string name, string log, string placement)
    {
        // Slurm reads % and \ as patterns anywhere in a log's full path, and a job whose log it cannot open never starts.
        bool slurmCanLog = !Folder.AsSpan().ContainsAny('%', '\\');
        string script = folder.Write(file, JobScripts.Script(body, slurmCanLog ? null : log));
        string[] defaults = [$"--output={(slurmCanLog ? log : "/dev/null")}", "--open-mode=append"];
        return Scheduler.Submit(
            [.. defaults, .. request.Options, "--ignore-pbs", $"--job-name={name}", $"--chdir={Folder}", placement],
            script
        );
    }

    private bool Wait(IProgress<double>? progress, CancellationToken cancellation)
    {
        int failedPolls = 0;
        for (TimeSpan pause = FirstPause; ; pause = TimeSpan.FromTicks(Math.Min((pause * 1.2).Ticks, LongestPause.Ticks)))
        {
            if (cancellation.WaitHandle.WaitOne(pause))
            {
                terminal.Tell(
                    $"The jobs go on. The same command waits for them again, and 'scancel --name {folder.JobName}' stops them."
                );
                cancellation.ThrowIfCancellationRequested();
            }

            progress?.Report((double)folder.CountShardFiles() / request.Tasks);
            try
            {
                if (Scheduler.Active($"{folder.JobName},{MergeName}").Count == 0)
                {
                    return true;
                }

                failedPolls = 0;
            }
            catch (ProblemException) when (++failedPolls < MostFailedPolls)
            {
                // A busy controller times out now and then, and the jobs are none the worse.
            }
        }
    }

    private string Describe(int[] submitted, string? array, int queued, string merge) =>
        (array is null ? "" : $"Submitted {Name(submitted)} of {request.Tasks} as job {array}. ")
        + (queued == 0 ? "" : $"Already in the queue: {Numerals.Count(queued, "shard")}. ")
        + $"Job {merge} will merge them into '{folder.PathOf(JobScripts.ResultName)}'.";

    private string ToJson(int[] submitted, string? array, string merge) =>
        JsonText.Write(json =>
        {
            json.WriteStartObject();
            json.WriteString("folder", Folder);
            json.WriteString("array_job", array);
            json.WriteString("merge_job", merge);
            json.WriteStartArray("submitted");
            Array.ForEach(submitted, json.WriteNumberValue);
            json.WriteEndArray();
            json.WriteEndObject();
        });
}
