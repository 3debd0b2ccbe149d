using System.Diagnostics;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class SlurmTests : IDisposable
{
    private const string Hostile = "it's \"odd\" $(touch ran) `touch ran`; & * 100%a \\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void A_cancelled_task_alone_is_resubmitted_and_the_result_is_that_of_one_machine()
    {
        RequireSlurm();
        string folder = scratch.PathOf(Hostile);
        string csv = scratch.PathOf(Hostile + ".csv");
        string scenario = scratch.Write(Hostile + ".toml", Tool.Run("scenarios", "hiv").Output);
        string[] study = ["simulate", scenario, "--replicates=24000", "--set=n=20000", "--value-patients=10", "--json"];
        string[] submit =
        [
            .. study,
            "--slurm=2",
            "--checkpoint",
            folder,
            "--csv",
            csv,
            "--sbatch=--partition=main",
            "--sbatch=--time=7",
        ];

        string job = Tool.Run(submit).Json.GetProperty("array_job").GetString()!;
        Assert.Equal("main 7:00", Run("squeue", "--noheader", $"--job={job}_2", "--format=%P %l").Trim());
        WaitUntil(() => File.Exists(Path.Combine(folder, "checkpoint-2-of-2.json")));
        Run("scancel", $"{job}_2");
        WaitUntil(() => Run("squeue", "--noheader").Length == 0);

        Assert.Contains("Shard 2 of 2 is missing", File.ReadAllText(Path.Combine(folder, "merge.log")), StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Combine(folder, "result.json")));
        PartialStudy stopped = IO.ShardFile.Read(Path.Combine(folder, "checkpoint-2-of-2.json"));
        Assert.InRange(stopped.RemainingReplicates(), 1, stopped.TotalReplicates() - 1);
        DateTime written = File.GetLastWriteTimeUtc(Path.Combine(folder, "shard-1-of-2.json"));
        JsonElement waited = Tool.Run([.. submit, "--wait"]).Said("Submitted shard 2 of 2").Json;

        string expected = Tool.Run(study).Json.GetProperty("cells").GetRawText();
        using JsonDocument merged = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "result.json")));
        Assert.Equal(expected, waited.GetProperty("cells").GetRawText());
        Assert.Equal(expected, merged.RootElement.GetProperty("cells").GetRawText());
        Assert.Equal(written, File.GetLastWriteTimeUtc(Path.Combine(folder, "shard-1-of-2.json")));
        Assert.Equal(9, File.ReadAllLines(csv).Length);
        Assert.Empty(Directory.GetFiles(scratch.Folder, "ran", SearchOption.AllDirectories));
    }

    [SkippableFact]
    public void A_damaged_shard_is_run_again_and_a_finished_study_submits_nothing()
    {
        RequireSlurm();
        string folder = scratch.PathOf("plain folder");
        string[] submit =
        [
            "simulate",
            "one-decision",
            "--sweep",
            "n=50,100",
            "--replicates=500",
            "--json",
            "--slurm=2",
            "--checkpoint",
            folder,
        ];
        string expected = Tool.Run([.. submit, "--wait"]).Json.GetProperty("cells").GetRawText();
        File.WriteAllText(Path.Combine(folder, "shard-1-of-2.json"), "{\"format\": \"dtr-sh");

        Outcome repaired = Tool.Run([.. submit, "--wait"]).Said("damaged", "Submitted shard 1 of 2");
        Outcome finished = Tool.Run(submit);

        Assert.Equal(expected, repaired.Json.GetProperty("cells").GetRawText());
        Assert.Equal(expected, finished.Json.GetProperty("cells").GetRawText());
        Assert.DoesNotContain("Submitted", finished.Error, StringComparison.Ordinal);
        Assert.Contains("Wrote shard 2", File.ReadAllText(Path.Combine(folder, "task-2.log")), StringComparison.Ordinal);
        Tool.Run([.. submit, "--seed=2"]).Failed(1, "another study");
    }

    [SkippableFact]
    public void Shards_that_are_still_queued_are_not_submitted_again()
    {
        RequireSlurm();
        string[] submit = ["simulate", "hiv", "--json", "--slurm=3", "--checkpoint", scratch.Folder, "--sbatch=--hold"];
        JsonElement first = Tool.Run(submit).Json;
        Run("scancel", $"{first.GetProperty("array_job")}_2");

        JsonElement second = Tool.Run(submit).Json;

        string name = File.ReadAllText(scratch.PathOf("job-name")).Trim();
        Run("scancel", $"--name={name}-merge");
        Run("scancel", $"--name={name}");
        Assert.Equal([1, 2, 3], first.GetProperty("submitted").EnumerateArray().Select(shard => shard.GetInt32()));
        Assert.Equal([2], second.GetProperty("submitted").EnumerateArray().Select(shard => shard.GetInt32()));
    }

    [SkippableFact]
    public void A_refusal_by_sbatch_is_passed_on()
    {
        RequireSlurm();

        Tool.Run("simulate", "hiv", "--slurm=2", "--checkpoint", scratch.Folder, "--sbatch", "--partition=absent")
            .Failed(1, "sbatch failed", "absent");
    }

    [SkippableTheory]
    [InlineData(Hostile)]
    [InlineData("two\nlines")]
    [InlineData("")]
    public void A_quoted_word_reaches_the_program_as_it_was(string word)
    {
        Skip.If(OperatingSystem.IsWindows(), "Job scripts are for a POSIX shell.");

        Assert.Equal($"[{word}]", Run("/bin/sh", "-c", $"printf '[%s]' {Quoting.ForShell(word)}"));
    }

    private static void RequireSlurm()
    {
        const string reason = "No test cluster is running: .ci/slurm.sh starts one.";
        bool isRunning = Environment.GetEnvironmentVariable("DTR_TEST_SLURM") == "1";
        Assert.True(isRunning || Environment.GetEnvironmentVariable("CI") != "true", reason);
        Skip.IfNot(isRunning, reason);
    }

    private static void WaitUntil(Func<bool> condition)
    {
        long started = Stopwatch.GetTimestamp();
        while (!condition())
        {
            Assert.True(Stopwatch.GetElapsedTime(started) < TimeSpan.FromMinutes(3), "Slurm did not get there.");
            Thread.Sleep(50);
        }
    }

    private static string Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output;
    }
}
