using System.Text.RegularExpressions;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

/// <summary>From a file and the defaults to the printed advice, which is then followed on fresh patients.</summary>
public sealed class KnownTruthTests : IDisposable
{
    private const int Fresh = 1500;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Designs.All.Keys.Except(["dropout"])];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_printed_rule_is_nearly_the_best(string design)
    {
        Action<Patient> story = Designs.All[design];
        Outcome fit = InitAndFit(story, 800, seed: 1);

        (double lost, double atStake) = Regret(story, fit);

        Assert.True(
            Math.Abs(lost) <= (0.06 * Math.Abs(atStake)) + 1e-9,
            $"Lost {lost} of {atStake}:\n{File.ReadAllText(scratch.PathOf("model.toml"))}"
        );
        Assert.Empty(Doubts(fit));
    }

    [Fact]
    public void Dropout_that_misleads_is_named_and_the_remedy_works()
    {
        Action<Patient> story = Designs.All["dropout"];
        Outcome fit = InitAndFit(story, 4000, seed: 1)
            .Said("differ from the others in x2", "missing = \"ipw\"", "dropout = \"~ x2\"");
        double naive = Regret(story, fit).Lost;

        string model = File.ReadAllText(scratch.PathOf("model.toml"))
            .Replace("missing = \"drop\"", "missing = \"ipw\"", StringComparison.Ordinal);
        scratch.Write("model.toml", model + "dropout = \"~ x2\"\n");
        (double lost, double atStake) = Regret(story, Fit());

        Assert.InRange(lost, -0.01, 0.06 * atStake);
        Assert.True(naive > 2 * lost, $"{naive} against {lost}");
    }

    [Fact]
    public void A_goal_that_no_name_shows_is_said_to_be_a_guess_and_can_be_given()
    {
        string data = scratch.Write("data.csv", Patient.Csv(Patient.Simulate(Designs.All["one stage"], 300, 1)));

        Tool.Run("init", data).Succeeded().Said("The goal is a guess", "--goal minimize");
        Outcome told = Tool.Run("init", data, "--goal", "minimize").Succeeded();

        Assert.Contains("goal = \"minimize\"", told.Output);
        Assert.Equal("", told.Error);
    }

    [Fact]
    public void Clean_trials_seldom_draw_a_warning()
    {
        string[] clean =
        [
            .. Designs.All.Keys.Except([
                "dropout",
                "confounded",
                "a confounder with a curved effect",
                "a skipped middle stage",
                "four stages coded as text",
            ]),
        ];
        List<string> warned = [];
        for (int trial = 0; trial < 200; trial++)
        {
            string design = clean[trial % clean.Length];
            warned.AddRange(
                Doubts(InitAndFit(Designs.All[design], 300, seed: 100 + trial)).Take(1).Select(doubt => $"{design}: {doubt}")
            );
        }

        Assert.True(warned.Count <= 10, string.Join('\n', warned));
    }

    /// <summary>Every warning but that of non-regularity, which is true of most trials.</summary>
    private static IEnumerable<string> Doubts(Outcome outcome) =>
        outcome
            .Error.Split('\n')
            .Where(line =>
                line.StartsWith("warning", StringComparison.Ordinal) && !line.Contains("m-out-of-n", StringComparison.Ordinal)
            );

    /// <summary>Each stage's rule as the terminal shows it, with wrapped lines joined again.</summary>
    private static List<string[]> PrintedRules(Outcome fit) =>
        [
            .. Regex
                .Matches(fit.Output, @"^Rule:(.*?)\n\n", RegexOptions.Multiline | RegexOptions.Singleline)
                .Select(match => match.Groups[1].Value)
                .Select(text => Regex.Replace(text, text.StartsWith('\n') ? @"\n {6,}" : @"\n +", " ").Trim().Split("\n  ")),
        ];

    private Outcome InitAndFit(Action<Patient> story, int patients, int seed)
    {
        string data = scratch.Write("data.csv", Patient.Csv(Patient.Simulate(story, patients, seed)));
        Outcome init = Tool.Run("init", data, "--out", scratch.PathOf("model.toml"), "--force").Succeeded();
        Outcome fit = Fit();
        return fit with { Error = init.Error + fit.Error };
    }

    private Outcome Fit() =>
        Tool.Run(
                "fit",
                scratch.PathOf("data.csv"),
                "--model",
                scratch.PathOf("model.toml"),
                "--save",
                scratch.PathOf("regime.json")
            )
            .Succeeded();

    /// <summary>What the advice loses against the best regime, and what the study's own assignment does.</summary>
    private (double Lost, double AtStake) Regret(Action<Patient> story, Outcome fit)
    {
        List<string[]> rules = PrintedRules(fit);
        string[] treatments =
        [
            .. Regex.Matches(fit.Output, @"^Stage \d+ \((.*)\):", RegexOptions.Multiline).Select(match => match.Groups[1].Value),
        ];
        List<string[]> advice = [];
        Patient[] Advised() =>
            Patient.Simulate(story, Fresh, seed: 0, (row, stage, best) =>
                stage <= advice.Count ? Required(advice[stage - 1][row]) : best
            );
        foreach (string treatment in treatments)
        {
            Patient[] sofar = Advised();
            string waiting = scratch.Write(
                "waiting.csv",
                Patient.Csv(sofar, sofar[0].Cells.FindIndex(cell => cell.Name == treatment))
            );
            Outcome recommended = Tool.Run("recommend", scratch.PathOf("regime.json"), waiting, "--stage", $"{advice.Count + 1}")
                .Succeeded();
            RequireTrueWords(rules[advice.Count], advice.Count + 1);
            advice.Add([.. CsvRows.Parse(recommended.Output).Select(row => row["option"])]);
        }

        double Mean(Patient[] patients) => patients.Average(patient => patient.Outcome);
        double best = Mean(Patient.Simulate(story, Fresh, seed: 0, (_, _, option) => option));
        return (best - Mean(Advised()), best - Mean(Patient.Simulate(story, Fresh, seed: 0)));

        static string Required(string option) =>
            option.Length > 0 ? option : throw new InvalidOperationException("A patient with a choice got no advice.");
    }

    private void RequireTrueWords(string[] rule, int stage)
    {
        string data = scratch.PathOf("data.csv");
        Table patients = PatientData.Load(data);
        var reader = new RuleReader(rule, patients);
        List<Dictionary<string, string>> rows = CsvRows.Parse(
            Tool.Run("recommend", scratch.PathOf("regime.json"), data, "--stage", $"{stage}").Succeeded().Output
        );
        IEnumerable<int> fitted = Enumerable
            .Range(0, patients.RowCount)
            .Where(row => patients.Columns[^1].TextAt(row).Length > 0);
        Assert.All(fitted, row => Assert.Equal(rows[row]["option"], reader.Option(row) ?? ""));
    }
}
