using System.Security.Cryptography;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>The folder that a study's jobs share. It belongs to one study, split one way, and its files say what is done.</summary>
internal sealed class SlurmFolder
{
    private const string StudyName = "study.json";
    private const string JobNameFile = "job-name";

    private readonly StudyPlan plan;
    private readonly int shards;

    /// <summary>Opens the folder, or makes it. Without a path its name comes from the study, so the same command finds it again.</summary>
    public SlurmFolder(StudyPlan plan, int shards, string? path)
    {
        (this.plan, this.shards) = (plan, shards);
        PartialStudy study = plan.Start(new Shard(1, shards));
        Path = System.IO.Path.GetFullPath(path ?? $"dtr-{ShardFile.Fingerprint(study)}");
        StudyRunner.CreateFolder(Path);
        if (File.Exists(PathOf(StudyName)))
        {
            StudyRunner.ReadMatching(PathOf(StudyName), study);
        }
        else if (Directory.EnumerateFileSystemEntries(Path).Any())
        {
            throw ProblemException.Environment(
                $"The folder '{Path}' has other files in it. Give --checkpoint a new or empty folder."
            );
        }
        else
        {
            ShardFile.Write(PathOf(StudyName), study);
        }

        if (!File.Exists(PathOf(JobNameFile)))
        {
            Write(JobNameFile, $"dtr-{RandomNumberGenerator.GetHexString(10, lowercase: true)}\n");
        }

        JobName = InputFile.ReadText(PathOf(JobNameFile)).Trim();
    }

    public string Path { get; }

    /// <summary>The name of the folder's job arrays, by which the queue is searched.</summary>
    public string JobName { get; }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        OutputFile.WriteText(PathOf(name), text);
        return PathOf(name);
    }

    public int CountShardFiles() => Enumerable.Range(1, shards).Count(number => File.Exists(ShardPath(number)));

    /// <summary>The shards without a sound file. What is damaged is set aside, so that its task can start afresh.</summary>
    public List<int> Missing(Action<string> tell) =>
        [.. Enumerable.Range(1, shards).Where(number => !IsDone(new Shard(number, shards), tell))];

    private bool IsDone(Shard shard, Action<string> tell)
    {
        if (ReadOrSetAside(ShardPath(shard.Number), shard, tell) is { IsComplete: true })
        {
            return true;
        }

        ReadOrSetAside(PathOf(ShardFile.CheckpointNameOf(shard)), shard, tell);
        return false;
    }

    private PartialStudy? ReadOrSetAside(string path, Shard shard, Action<string> tell)
    {
        try
        {
            return File.Exists(path) ? StudyRunner.ReadMatching(path, plan.Start(shard)) : null;
        }
        catch (ProblemException)
        {
            File.Move(path, path + ".unusable", overwrite: true);
            tell($"warning: '{path}' is damaged or from another study, and was renamed to end in .unusable.");
            return null;
        }
    }

    private string ShardPath(int number) => PathOf(ShardFile.NameOf(new Shard(number, shards)));
}
