using System.Globalization;

namespace Dtr.Cli.Tests;

/// <summary>One simulated patient, whose story a design tells. It uses nothing of the product.</summary>
/// <param name="seed">The same seed gives the same random numbers under any regime.</param>
/// <param name="regime">For a stage from 1 and the best option's label, the label to give; null for the study's own assignment.</param>
internal sealed class Patient(int seed, Func<int, string, string> regime)
{
    private readonly Random random = new(seed);
    private int stage;

    public List<(string Name, string Value)> Cells { get; } = [];

    /// <summary>The outcome, before any dropout hides it.</summary>
    public double Outcome { get; private set; }

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public bool Happens(double logOdds) => random.NextDouble() < 1 / (1 + Math.Exp(-logOdds));

    public int Draw(int choices) => random.Next(choices);

    public double Measure(string name, double mean = 0, double spread = 1) =>
        Record(name, Math.Round(mean + (spread * Normal()), 3));

    public double Record(string name, double value)
    {
        Cells.Add((name, value.ToString("R", CultureInfo.InvariantCulture)));
        return value;
    }

    /// <summary>Gives one of the labels, and returns its place among them. With two, <paramref name="logOdds"/> favours the second.</summary>
    public int Treat(string name, string labels, int best, double logOdds = 0)
    {
        string[] options = labels.Split('|');
        int drawn = options.Length == 2 ? (Happens(logOdds) ? 1 : 0) : random.Next(options.Length);
        stage++;
        string given = regime?.Invoke(stage, options[best]) ?? options[drawn];
        Cells.Add((name, given));
        return Array.IndexOf(options, given);
    }

    /// <summary>A decision that the patient does not face.</summary>
    public void Skip(string name, string filler)
    {
        random.NextDouble();
        stage++;
        Cells.Add((name, filler));
    }

    public void Finish(double mean, string name = "Y", bool isSeen = true) =>
        Report(name, Math.Round(mean + Normal(), 3), isSeen);

    public void Report(string name, double outcome, bool isSeen = true)
    {
        Outcome = outcome;
        Cells.Add((name, isSeen ? outcome.ToString("R", CultureInfo.InvariantCulture) : ""));
    }

    public static string Csv(IReadOnlyList<Patient> patients, int columns = int.MaxValue) =>
        string.Join(
            '\n',
            patients
                .Select(
                    (patient, row) =>
                        string.Join(',', patient.Cells.Take(columns).Select(cell => cell.Value).Prepend($"{row + 1}"))
                )
                .Prepend(string.Join(',', patients[0].Cells.Take(columns).Select(cell => cell.Name).Prepend("id")))
        );

    public static Patient[] Simulate(Action<Patient> story, int count, int seed, Func<int, int, string, string> regime = null)
    {
        var seeds = new Random(seed);
        Patient[] patients =
        [
            .. Enumerable
                .Range(0, count)
                .Select(row => new Patient(seeds.Next(), regime is null ? null : (stage, best) => regime(row, stage, best))),
        ];
        Array.ForEach(patients, story);
        return patients;
    }
}
