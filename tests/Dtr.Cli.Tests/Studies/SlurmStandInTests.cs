namespace Dtr.Cli.Tests;

/// <summary>Against stand-ins for Slurm's commands, for the states and limits that a test cluster does not readily show.</summary>
public class SlurmStandInTests
{
    private const string Submit = "dtr simulate one-decision --replicates 640 --json --checkpoint study";

    [SkippableFact]
    public void Only_a_task_in_a_finished_state_is_submitted_again_and_no_variable_reshapes_the_jobs()
    {
        using var shell = new Script();
        shell.Install("sbatch", "env | grep -E '^(SBATCH|SLURM_CLUSTERS)' >> seen; echo 90");
        shell.Install(
            "squeue",
            """
            env | grep '^SLURM_CLUSTERS' >> seen
            case "$*" in *"--states=all --format=%F %K %T") ;; *) exit 1 ;; esac
            printf '7 %s\n' '1 COMPLETING' '2 STOPPED' '3 REQUEUE_HOLD' '4 SOME_NEW_STATE' '5 TIMEOUT' '6 CANCELLED' '7 FAILED' '7 PENDING'
            """
        );

        Outcome outcome = shell.Run(
            $"SBATCH_ARRAY_INX=1-5 SBATCH_CLUSTERS=far SLURM_CLUSTERS=far SBATCH_WAIT=1 SBATCH_PARTITION=short {Submit} --slurm 8"
        );

        Assert.Equal([5, 6, 8], outcome.Json.GetProperty("submitted").EnumerateArray().Select(shard => shard.GetInt32()));
        Assert.Equal(["SBATCH_PARTITION=short"], File.ReadLines(shell.Scratch.PathOf("seen")).Distinct());
    }

    [SkippableFact]
    public void Too_many_shards_are_refused_with_MaxArraySize()
    {
        using var shell = new Script();
        shell.Install("squeue", "");
        shell.Install("scontrol", "echo 'MaxArraySize            = 1001'");
        shell.Install("sbatch", "[ $1 = --version ] || { echo 'sbatch: error: Invalid job array specification' >&2; exit 1; }");

        shell.Run($"{Submit} --slurm 1001").Failed(1, "MaxArraySize is 1001", "at most 1000");
    }

    [SkippableFact]
    public void The_merge_job_writes_its_result_though_another_output_fails()
    {
        using var shell = new Script();
        Tool.Run("simulate", "one-decision", "--replicates=64", "--shard=1/1", "--out", shell.Scratch.PathOf("shard-1-of-1.json")).Succeeded();

        Outcome outcome = shell.Run(JobScripts.Script(JobScripts.Merge(["--csv=gone/study.csv", "--report=study.html"]), log: null));

        outcome.Failed(1, "gone");
        Assert.Equal(["result.json", "shard-1-of-1.json", "study.html"], Directory.GetFiles(shell.Scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("--arr=1-9", "--array")]
    [InlineData("--job=mine", "--job-name")]
    [InlineData("--cluster=far", "--clusters")]
    [InlineData("--chd=elsewhere", "--chdir")]
    [InlineData("--test", "--test-only")]
    [InlineData("-vMfar", "--clusters")]
    [InlineData("-HW", "--wait")]
    public void An_abbreviation_of_a_reserved_option_is_refused(string option, string meant) =>
        Tool.Run("simulate", "hiv", "--slurm=2", $"--sbatch={option}").Failed(2, $"reads as {meant}");

    [Theory]
    [InlineData("--wait-all-nodes=1")]
    [InlineData("--account=array")]
    [InlineData("-pMain")]
    [InlineData("-vAMD")]
    public void An_option_that_only_resembles_a_reserved_one_is_passed_on(string option) =>
        Tool.Run("simulate", "absent", "--slurm=2", $"--sbatch={option}").Failed(1, "no file or built-in scenario");
}
