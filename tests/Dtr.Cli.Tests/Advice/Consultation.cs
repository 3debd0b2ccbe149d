using System.Text.RegularExpressions;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

/// <summary>Takes a simulated study through init and fit as a user would, and follows the printed advice on fresh patients.</summary>
internal sealed class Consultation : IDisposable
{
    private const int Fresh = 1500;

    private readonly Scratch scratch = new();

    public string Data => scratch.PathOf("data.csv");

    public string ModelPath => scratch.PathOf("model.toml");

    /// <summary>The model file's text.</summary>
    public string Model
    {
        get => File.ReadAllText(ModelPath);
        set => scratch.Write("model.toml", value);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Every warning but that of non-regularity, which is true of most trials.</summary>
    public static IEnumerable<string> Doubts(Outcome outcome) =>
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

    public Outcome Init(string csv) =>
        Tool.Run("init", scratch.Write("data.csv", csv), "--out", ModelPath, "--force").Succeeded();

    public Outcome Init(Action<Patient> story, int patients, int seed) =>
        Init(Patient.Csv(Patient.Simulate(story, patients, seed)));

    public Outcome InitAndFit(Action<Patient> story, int patients, int seed)
    {
        Outcome init = Init(story, patients, seed);
        Outcome fit = Fit();
        return fit with { Error = init.Error + fit.Error };
    }

    public Outcome Fit() =>
        Tool.Run(
                "fit",
                scratch.PathOf("data.csv"),
                "--model",
                ModelPath,
                "--save",
                scratch.PathOf("regime.json")
            )
            .Succeeded();

    public void RequireNearlyBest(Action<Patient> story, Outcome fit)
    {
        (double lost, double atStake) = Regret(story, fit);
        Assert.True(Math.Abs(lost) <= (0.06 * Math.Abs(atStake)) + 1e-9, $"Lost {lost} of {atStake}:\n{Model}");
    }

    /// <summary>What the advice loses against the best regime, and what the study's own assignment does.</summary>
    public (double Lost, double AtStake) Regret(Action<Patient> story, Outcome fit)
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
