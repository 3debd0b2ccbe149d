using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json.Nodes;
using static Dtr.Tests.FormatSamples;

namespace Dtr.Cli.Tests;

public sealed class FormatTests : IDisposable
{
    private static readonly string Model = PathOf("model.toml");

    private readonly Scratch scratch = new();

    public static TheoryData<string> Files => All;

    private string Regime => scratch.PathOf("regime.json");

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void Every_format_gives_the_results_of_the_CSV(string name)
    {
        Tool.Run("fit", PathOf("trial.csv"), "--model", Model, "--save", Regime).Succeeded();
        string[][] commands =
        [
            ["fit", "-", "--model", Model, "--method", "a", "--json"],
            ["evaluate", "-", "--model", Model, "--regime", Regime, "--json"],
            ["recommend", Regime, "-", "--stage", "2", "--id", "id", "--json"],
        ];

        Assert.All(commands, words => Assert.Equal(Results(words, Bytes("trial.csv")), Results(words, Bytes(name))));
    }

    [SkippableFact]
    public void Suspect_codes_and_repeated_patients_are_noticed_as_in_text()
    {
        string[] words = ["fit", "-", "--model", Model, "--json"];

        // With its range of missing values moved out of the way, 997 and 999 are two patients' ages.
        byte[] undeclared = Bytes("plain.sav").With(Stored(990), Stored(9990));
        byte[] repeated = Bytes("stata-14.dta").With("P00", "P01");

        Tool.Run(words, undeclared).Succeeded().Said("--also-na age=997", "--also-na age=999");
        Assert.Equal(
            Results(words, Bytes("trial.csv")),
            Results([.. words, "--also-na", "age=997", "--also-na", "999"], undeclared)
        );
        Tool.Run(words, repeated).Succeeded().Said("'id'", "repeats");

        static string Stored(double number) => System.Text.Encoding.Latin1.GetString(BitConverter.GetBytes(number));
    }

    [SkippableFact]
    public void Labels_stand_beside_their_codes()
    {
        string report = scratch.PathOf("report.html");
        string data = PathOf("stata-14.dta");

        Outcome fit = Tool.Run("fit", data, "--model", Model, "--tree", "1", "--save", Regime, "--report", report).Succeeded();

        string[] phrases =
        [
            "Codes of sex: 0 (male) and 1 (female)",
            "give 2 (médicament)",
            "give 1 (switch)",
            "factor(grade)3 (sévère)",
            "Contrast: 2 (médicament) against 1 (placebo)",
        ];
        Assert.All(phrases, phrase => Assert.Contains(phrase, fit.Output, StringComparison.Ordinal));
        string page = System.Net.WebUtility.HtmlDecode(File.ReadAllText(report));
        Assert.All(phrases, phrase => Assert.Contains(phrase, page, StringComparison.Ordinal));
        Assert.DoesNotContain("labelled", fit.Error, StringComparison.Ordinal);
        Assert.Contains(
            "1 (placebo), then 1 (switch)",
            Tool.Run("evaluate", data, "--model", Model, "--regime", Regime).Succeeded().Output,
            StringComparison.Ordinal
        );
        var json = Tool.Run("fit", data, "--model", Model, "--json").Json;
        Assert.Equal("médicament", json.GetProperty("value_labels").GetProperty("a1").GetProperty("2").GetString());
    }

    [SkippableFact]
    public void A_saved_regime_recommends_with_the_labels_of_its_fit()
    {
        Tool.Run("fit", PathOf("packed.sav"), "--model", Model, "--save", Regime).Succeeded();
        string patient = scratch.Write("new.csv", "grade\n1\n");

        var advice = Tool.Run("recommend", Regime, patient, "--json").Json.GetProperty("recommendations")[0];

        Assert.Equal(
            ("2", "médicament"),
            (advice.GetProperty("option").GetString(), advice.GetProperty("option_label").GetString())
        );
        Assert.EndsWith(",médicament,placebo\n", Tool.Run("recommend", Regime, patient).Output, StringComparison.Ordinal);
        Assert.Contains(
            "a1 = 2 (médicament)",
            Tool.Run("recommend", Regime, patient, "--table").Output,
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    public void Codes_that_have_changed_their_meaning_since_the_fit_are_caught()
    {
        byte[] data = Bytes("stata-14.dta");
        Tool.Run(["fit", "-", "--model", Model, "--save", Regime], data).Succeeded();
        byte[] swapped = data.With("male\0female\0", "female\0male\0")
            .With("\0\0\0\0\u0005\0\0\0\0\0\0\0\u0001", "\0\0\0\0\u0007\0\0\0\0\0\0\0\u0001");
        string[][] commands =
        [
            ["recommend", Regime, "-", "--stage", "1"],
            ["evaluate", "-", "--model", Model, "--regime", Regime],
        ];

        foreach (string[] words in commands)
        {
            Tool.Run(words, swapped).Failed(ExitCode.Failed, "'female' has the code 0, but it had 1");
            Tool.Run(words, data.With("placebo", "control")).Succeeded().Said("1 is labelled 'control', but it was 'placebo'");
        }
    }

    [SkippableFact]
    public void A_labelled_code_used_as_a_number_draws_a_note()
    {
        string model = scratch.Write(
            "m.toml",
            File.ReadAllText(Model).Replace("factor(grade)", "grade", StringComparison.Ordinal)
        );
        string[] words = ["fit", "-", "--model", model];

        Outcome fit = Tool.Run(words, Bytes("stata-14.dta")).Succeeded().Said("3 (sévère)", "write factor(grade)");

        Assert.DoesNotContain("factor(sex)", fit.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("factor(a1)", fit.Error, StringComparison.Ordinal);
        Tool.Run(words, Bytes("stata-14.dta").With("l\u00C3\u00A9ger\0mod", "Refused\0od"))
            .Said("1 is labelled 'Refused'", "--also-na grade=1");
    }

    [SkippableFact]
    public void A_fit_to_a_CSV_loads_neither_reader()
    {
        var fresh = new FreshTool();
        MethodInfo fit = fresh
            .LoadFromAssemblyPath(typeof(FormatTests).Assembly.Location)
            .GetType(typeof(FormatTests).FullName)
            .GetMethod(nameof(Fit), BindingFlags.NonPublic | BindingFlags.Static);

        fit.Invoke(null, [PathOf("trial.csv")]);
        Assert.Equal((false, false), (fresh.Requested.Contains("Parquet"), fresh.HasLoadedReadStat));

        fit.Invoke(null, [PathOf("trial.parquet")]);
        Assert.Equal((true, false), (fresh.Requested.Contains("Parquet"), fresh.HasLoadedReadStat));

        fit.Invoke(null, [PathOf("stata-14.dta")]);
        Assert.True(fresh.HasLoadedReadStat);
    }

    private static void Fit(string data) => Tool.Run("fit", data, "--model", Model).Succeeded();

    /// <summary>All of a command's JSON but what only some formats have.</summary>
    private static string Results(string[] words, byte[] data)
    {
        JsonObject json = JsonNode.Parse(Tool.Run(words, data).Succeeded().Output).AsObject();
        json.Remove("value_labels");
        json.Remove("notes");
        return json.ToJsonString();
    }

    /// <summary>Holds a second copy of the tool, which other tests have not touched.</summary>
    private sealed class FreshTool : AssemblyLoadContext
    {
        public System.Collections.Concurrent.ConcurrentBag<string> Requested { get; } = [];

        public bool HasLoadedReadStat =>
            (nint)
                Assemblies
                    .Single(assembly => assembly.GetName().Name == "Dtr.IO")
                    .GetType(typeof(IO.ReadStatLibrary).FullName)
                    .GetField("handle", BindingFlags.NonPublic | BindingFlags.Static)
                    .GetValue(null) != 0;

        protected override Assembly Load(AssemblyName assemblyName)
        {
            Requested.Add(assemblyName.Name);
            return assemblyName.Name is "Dtr.Cli" or "Dtr.Facade" or "Dtr.IO"
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{assemblyName.Name}.dll"))
                : null;
        }
    }
}
