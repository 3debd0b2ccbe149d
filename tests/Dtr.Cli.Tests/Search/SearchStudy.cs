using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>A simulated study of one decision, A, in files, as a user has it.</summary>
internal sealed class SearchStudy : IDisposable
{
    private readonly Scratch scratch = new();

    public string Data => scratch.PathOf("data.csv");

    public string ModelPath => scratch.PathOf("model.toml");

    public string Regime => scratch.PathOf("regime.json");

    public void Dispose() => scratch.Dispose();

    public string Write(string name, string text) => scratch.Write(name, text);

    public SearchStudy Of(Action<Patient> story, int patients, int seed = 1)
    {
        Write("data.csv", Patient.Csv(Patient.Simulate(story, patients, seed)));
        return this;
    }

    public SearchStudy Model(
        string contrast,
        string top = "outcome = 'Y'",
        string stage = "",
        string main = "~ x",
        string propensity = "~ x"
    )
    {
        Write(
            "model.toml",
            $"{top}\n[[stage]]\ntreatment = 'A'\nmain = '{main}'\ncontrast = '{contrast}'\npropensity = '{propensity}'\n{stage}"
        );
        return this;
    }

    public Outcome Fit(string method, params string[] flags) =>
        Tool.Run(["fit", Data, "--model", ModelPath, "--method", method, .. flags]);

    /// <summary>Fits and saves, and returns the JSON.</summary>
    public JsonElement Save(string method, params string[] flags) => Fit(method, [.. flags, "--save", Regime, "--json"]).Json;

    /// <summary>The saved regime's option for each patient of a file, by default the study's own.</summary>
    public string[] Advice(string patients = null) =>
        [
            .. CsvRows
                .Parse(Tool.Run("recommend", Regime, patients ?? Data, "--stage", "1").Succeeded().Output)
                .Select(row => row["option"]),
        ];

    public JsonElement Evaluate(string regime) =>
        Tool.Run("evaluate", Data, "--model", ModelPath, "--regime", regime, "--json").Json;

    /// <summary>The mean outcome that a method's advice loses on fresh patients, against the best regime.</summary>
    public double Lost(string method, Action<Patient> story)
    {
        const int Fresh = 1500;
        Save(method, "--folds", "3");
        string[] advice = Advice(Write("fresh.csv", Patient.Csv(Patient.Simulate(story, Fresh, seed: 0))));
        double Mean(Func<int, int, string, string> regime) =>
            Patient.Simulate(story, Fresh, seed: 0, regime).Average(patient => patient.Outcome);

        return Mean((_, _, best) => best) - Mean((row, _, _) => advice[row]);
    }
}
