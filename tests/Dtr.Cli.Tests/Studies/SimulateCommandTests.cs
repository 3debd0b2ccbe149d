using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private const string Trial = """
        n = 60
        outcome = "Y"
        generate = '''
        X ~ normal(0, 1)
        A ~ bernoulli(p)
        Y ~ normal(X + A*(effect + X), 1)
        '''

        [parameters]
        effect = 0.5
        p = 0.5

        [[stage]]
        treatment = "A"
        options = [0, 1]
        main = "~ X"
        contrast = "~ X"
        propensity = "~ 1"

        """;

    private const string Truth = "truth = [\"effect\", 1]\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_json_has_an_error_beside_every_figure()
    {
        JsonElement study = Tool.Run(
            "simulate",
            "one-decision",
            "--replicates",
            "200",
            "--seed",
            "7",
            "--backend",
            "cpu",
            "--json"
        ).Json;

        JsonElement cell = study.GetProperty("cells")[0];
        JsonElement method = cell.GetProperty("methods").GetProperty("a");
        JsonElement slope = method.GetProperty("contrast")[1];
        Assert.Equal("cpu", study.GetProperty("backend").GetString());
        Assert.Equal((7, 200, 200), (Number(study, "seed"), Number(cell, "n"), Number(cell, "replicates")));
        Assert.Equal((1, "S1", 0.5), (Number(slope, "stage"), slope.GetProperty("term").GetString(), Number(slope, "truth")));
        Assert.True(Number(study, "seconds") > 0 && Number(cell, "optimal_value_mcse") > 0);
        Assert.All(["value", "value_sd", "efficiency", "regret"], name =>
            Assert.InRange(Number(method, name + "_mcse"), 1e-6, Number(method, name))
        );
        Assert.All(["mean", "sd", "bias", "mse", "mse_ratio"], name => Assert.InRange(Number(slope, name + "_mcse"), 1e-6, 1));
        Assert.Equal(Number(slope, "mse") / Number(Coefficient(cell, "q", 1), "mse"), Number(slope, "mse_ratio"), 1e-12);
    }

    [Theory]
    [InlineData("", "--replicates=100", "mean", "bias", "no optimal regime")]
    [InlineData(Truth, "--replicates=1", "mse", "sd", "")]
    [InlineData(Truth, "--set=n=3", "truth", "mean", "failed in 10000 of 10,000")]
    [InlineData(Truth, "--set=p=0", "truth", "mse_ratio", "--replicate 1 --set p=0")]
    public void What_cannot_be_known_is_null_and_never_nan(string truth, string flag, string present, string absent, string note)
    {
        string[] words = ["simulate", scratch.Write("trial.toml", Trial + truth), flag, "--ci", "sandwich"];

        Outcome text = Tool.Run([.. words, "--csv", scratch.PathOf("out.csv"), "--report", scratch.PathOf("out.html")])
            .Succeeded()
            .Said(note);
        JsonElement coefficient = Coefficient(Tool.Run([.. words, "--json"]).Json.GetProperty("cells")[0], "a", 0);

        Assert.Equal(JsonValueKind.Number, coefficient.GetProperty(present).ValueKind);
        Assert.Equal(JsonValueKind.Null, coefficient.GetProperty(absent).ValueKind);
        string files = File.ReadAllText(scratch.PathOf("out.csv")) + File.ReadAllText(scratch.PathOf("out.html"));
        Assert.DoesNotMatch("NaN|Infinity|∞", text.Output + files);
    }

    [Theory]
    [InlineData("--sweep effect=0:0.3:0.1", "60 0|60 0.1|60 0.2|60 0.3")]
    [InlineData("--sweep effect=1:0:-0.75 --set n=1e2", "100 1|100 0.25")]
    [InlineData("--sweep n=40,80 --sweep effect=-1,2", "40 -1|40 2|80 -1|80 2")]
    [InlineData("--sweep n=40,80 --sweep effect=-1,2 --paired", "40 -1|80 2")]
    [InlineData("--sweep n=40,80/effect=-1,2 --sweep p=0.4,0.6", "40 -1|40 -1|80 2|80 2")]
    public void Sweeps_make_their_cells(string flags, string expected)
    {
        JsonElement study = Tool.Run([
            "simulate",
            scratch.Write("trial.toml", Trial + Truth),
            "--replicates=10",
            "--json",
            .. flags.Split(' '),
        ]).Json;

        IEnumerable<string> cells = study
            .GetProperty("cells")
            .EnumerateArray()
            .Select(cell => $"{cell.GetProperty("n")} {Coefficient(cell, "q", 0).GetProperty("truth")}");
        Assert.Equal(expected, string.Join('|', cells));
    }

    [Fact]
    public void A_sweep_over_n_is_the_power_curve_of_the_normal_theory()
    {
        string csv = scratch.PathOf("power.csv");

        Tool.Run(
                "simulate",
                scratch.Write("trial.toml", Trial + Truth),
                "--methods=q",
                "--ci=sandwich",
                "--small-sample",
                "--sweep=n=200,400",
                "--set=effect=0.25",
                "--value-patients=0",
                "--replicates=4000",
                "--csv",
                csv
            )
            .Succeeded();

        // The effect's standard error is 2 / sqrt(n), which gives these probabilities of a z-statistic past 1.96.
        Dictionary<string, string>[] effects = [.. ReadCsv(csv).Where(row => row["term"] == "(Intercept)")];
        Assert.Equal(0.424, Parse(effects[0]["rejection"]), 0.035);
        Assert.Equal(0.705, Parse(effects[1]["rejection"]), 0.035);
        Assert.All(effects, row => Assert.Equal(0.95, Parse(row["coverage"]), 0.015));
        Assert.Equal(2 * 1.96 * 0.1, Parse(effects[1]["width"]), 0.01);
    }

    [Theory]
    [InlineData("hiv", "a")]
    [InlineData("nonregular", "q")]
    public void Generating_and_fitting_a_replicate_reproduces_it(string scenario, string method)
    {
        (string estimates, string data) = (scratch.PathOf("estimates.csv"), scratch.PathOf("data.csv"));
        string model = scratch.Write("model.toml", Tool.Run("scenarios", scenario).Succeeded().Output);
        Tool.Run(
                "simulate",
                scenario,
                "--methods",
                method,
                "--seed=5",
                "--set=n=250",
                "--replicates=150",
                "--ci=sandwich",
                "--estimates",
                estimates
            )
            .Succeeded();

        Tool.Run("generate", scenario, "--seed=5", "--set=n=250", "--replicate=137", "--out", data).Succeeded();
        JsonElement fit = Tool.Run("fit", data, "--model", model, "--method", method, "--json").Json;

        JsonElement[] fitted =
        [
            .. fit.GetProperty("stages").EnumerateArray().SelectMany(stage => stage.GetProperty("contrast").EnumerateArray()),
        ];
        Dictionary<string, string>[] simulated = [.. ReadCsv(estimates).Where(row => row["replicate"] == "137")];
        Assert.Equal(fitted.Select(row => row.GetProperty("term").GetString()), simulated.Select(row => row["term"]));
        foreach ((JsonElement ours, Dictionary<string, string> theirs) in fitted.Zip(simulated))
        {
            Assert.Equal(Number(ours, "estimate"), Parse(theirs["estimate"]), 1e-7 * Number(ours, "se"));
            Assert.Equal(Number(ours, "se"), Parse(theirs["se"]), 1e-6 * Number(ours, "se"));
        }
    }

    [Fact]
    public void A_model_that_the_engine_cannot_take_runs_on_core_and_says_so()
    {
        string scenario = scratch.Write(
            "spline.toml",
            Trial.Replace("main = \"~ X\"", "main = \"~ ns(X, 3)\"", StringComparison.Ordinal) + Truth
        );

        Outcome outcome = Tool.Run("simulate", scenario, "--replicates=100", "--json").Said("Core");

        Assert.Equal("core", outcome.Json.GetProperty("backend").GetString());
        Assert.Equal(0.5, Number(Coefficient(outcome.Json.GetProperty("cells")[0], "a", 0), "mean"), 0.12);
        Tool.Run("simulate", scenario, "--backend=opencl").Failed(1, "opencl", "--backend cpu");
    }

    [Fact]
    public void A_flexible_q_function_has_no_coefficients_and_still_gets_its_rows()
    {
        (string summary, string estimates) = (scratch.PathOf("summary.csv"), scratch.PathOf("estimates.csv"));
        string scenario = scratch.Write("trees.toml", Trial + "flexible = \"q\"");

        Tool.Run("simulate", scenario, "--methods=q", "--replicates=2", "--csv", summary, "--estimates", estimates).Succeeded();

        Assert.Equal(["1", "2"], ReadCsv(estimates).Select(row => row["replicate"]));
        Assert.Equal(
            ReadCsv(estimates).Average(row => Parse(row["value"])),
            Parse(Assert.Single(ReadCsv(summary))["value"]),
            1e-12
        );
    }

    [Fact]
    public void A_truth_that_is_not_optimal_gets_a_warning() =>
        Tool.Run("simulate", scratch.Write("trial.toml", Trial + "truth = [-2, -1]"), "--replicates=200")
            .Succeeded()
            .Said("Check 'truth'");

    [Fact]
    public void Cancellation_stops_a_long_run_and_leaves_no_file()
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));

        Outcome outcome = Tool.Run(
            ["simulate", "hiv", "--replicates=2e9", "--estimates", scratch.PathOf("estimates.csv")],
            [],
            stop.Token
        );

        outcome.Failed(130, "Stopped");
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Theory]
    [InlineData("--set beta21=1", "Did you mean 'beta12'")]
    [InlineData("--set beta12", "NAME=X")]
    [InlineData("--set beta12=0,5", "not a number")]
    [InlineData("--set n=20.5", "whole number")]
    [InlineData("--set n=50 --sweep n=10,20", "twice")]
    [InlineData("--sweep beta12=0:1", "FROM:TO:STEP")]
    [InlineData("--sweep beta12=0:1:0", "never gets")]
    [InlineData("--sweep beta12=1:0:0.5", "never gets")]
    [InlineData("--sweep beta12=0:1:1e-9", "10,000 cells")]
    [InlineData("--sweep beta12=0:1:0.001 --sweep phi12=0:1:0.001", "10,000 cells")]
    [InlineData("--sweep beta12=0,1/phi12=1,2,3", "equally many")]
    [InlineData("--paired", "two or more")]
    [InlineData("--replicates 0", "out of range")]
    [InlineData("--shard 0/4", "out of range")]
    [InlineData("--shard 5/4", "out of range")]
    [InlineData("--shard 1/4 --csv x.csv", "dtr merge")]
    [InlineData("--out x.json", "--shard")]
    [InlineData("--checkpoint x --estimates x.csv", "does not combine")]
    [InlineData("--wait", "--slurm")]
    [InlineData("--slurm 2 --shard 1/2", "own shards")]
    [InlineData("--slurm 2 --sbatch=--array=1-9", "cannot be passed on")]
    [InlineData("--slurm 2 --sbatch=gpu", "not one option")]
    public void Wrong_usage_says_what_to_do(string flags, string phrase) =>
        Tool.Run(["simulate", "one-decision", .. flags.Split(' ')]).Failed(2, phrase);

    [Fact]
    public void An_unknown_scenario_gets_the_nearest_name() =>
        Tool.Run("simulate", "two-decisions").Failed(1, "Did you mean 'two-decision'");

    private static JsonElement Coefficient(JsonElement cell, string method, int index) =>
        cell.GetProperty("methods").GetProperty(method).GetProperty("contrast")[index];

    private static double Number(JsonElement element, string name) => element.GetProperty(name).GetDouble();

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<Dictionary<string, string>> ReadCsv(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
        return rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary());
    }
}
