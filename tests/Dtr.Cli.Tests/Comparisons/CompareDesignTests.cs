using System.Text.Json;
using static Dtr.Cli.Tests.SmartFiles;

namespace Dtr.Cli.Tests;

/// <summary>Which regimes a design embeds, however its file is laid out.</summary>
public sealed class CompareDesignTests : IDisposable
{
    private const string Terms = "main = '~ age + entry + first + responded'\ncontrast = '~ first + responded'\n";

    private const string Feasible =
        "options = ['maintain', 'taper', 'add', 'switch']\n"
        + "feasible = { maintain = 'responded == 1', taper = 'responded == 1', add = 'responded == 0', switch = 'responded == 0' }\n";

    private const string Halves = "propensity = { maintain = 0.5, taper = 0.5, add = 0.5, switch = 0.5 }\n";

    private readonly SmartFiles trial = new();

    public void Dispose() => trial.Dispose();

    [Fact]
    public void From_a_file_and_the_defaults_the_printed_means_and_best_regimes_are_the_true_ones()
    {
        // Half respond to the drug and 40% to therapy, so the regimes' means are 14, 16, 16, 18, 17.6, 14, 17.6 and 14.
        double[] cells = [10, 14, 18, 22, 11, 11, 22, 16];
        double[] truth = [14, 16, 16, 18, 17.6, 14, 17.6, 14];
        Patient[] patients = Patient.Simulate(Story, 4000, seed: 4);

        string text = Tool.Run(
                "compare",
                trial.Scratch.Write("own.csv", Patient.Csv(patients)),
                "--model",
                Example.File("smart.toml")
            )
            .Succeeded()
            .Output;

        string[][] rows =
        [
            .. text.Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words is [.., "yes" or "no"]),
        ];
        Assert.Equal([.. truth, .. truth], rows.Select(row => Parse(row[^5])), (want, got) => Math.Abs(want - got) < 0.5);
        Assert.Equal(truth.Concat(truth).Select(mean => mean == 14 ? "yes" : "no"), rows.Select(row => row[^1]));
        Assert.Contains("1. Give drug as first. If responded == 1, give maintain as second. If responded == 0, give add", text);
        Assert.Contains("AIPW: 1 (drug, maintain, add); 6 (therapy, maintain, switch); 8 (therapy, taper, switch)\n", text);

        static double Parse(string number) => double.Parse(number, System.Globalization.CultureInfo.InvariantCulture);

        void Story(Patient patient)
        {
            patient.Measure("age", 45, 10);
            double entry = patient.Measure("entry", 30, 5);
            int first = patient.Treat("first", "drug|therapy", 0);
            bool responded = patient.Record("responded", patient.Happens(first == 0 ? 0 : Math.Log(0.4 / 0.6)) ? 1 : 0) == 1;
            int second = patient.Treat("second", responded ? "maintain|taper" : "add|switch", 0);
            patient.Finish(cells[(4 * first) + (responded ? 0 : 2) + second] + (0.4 * (entry - 30)), "final");
        }
    }

    [Fact]
    public void A_probability_of_zero_closes_an_option()
    {
        const string Stage = "propensity = { maintain = 'responded / 2', taper = 'responded / 2', add = '(1 - responded) / 2' }";
        var twoOfEach = trial.Rows.GroupBy(row => (row["first"], row["second"])).SelectMany(cell => cell.Take(2)).ToHashSet();
        trial.Rows.RemoveAll(row => !twoOfEach.Contains(row));

        Outcome outcome = trial.Compare(Start + Stage, "--json");

        Assert.Equal([4, 4, 4, 4, 4, 4, 4, 4], Each(outcome.Json, "regimes", "n"));
        Assert.Contains("If the choice is among add and switch, give add", Joined(outcome.Json.At("regimes")[0].At("words")));
        outcome.Said("(4 patients, worth 4 once weighted)", "no test that all the means are equal");
        Assert.Equal(JsonValueKind.Null, outcome.Json.At("omnibus", "weighted").ValueKind);
    }

    [Fact]
    public void One_stage_whose_groups_have_their_own_options_gives_the_eight_regimes()
    {
        JsonElement expected = trial.Compare(SmartFiles.Model, "--json").Json;

        Outcome outcome = trial.Compare(Start + Terms + Feasible + Halves, "--json");

        Assert.Equal(Sequences(expected), Sequences(outcome.Json));
        AssertSameEstimates(expected, outcome.Json);
        Assert.DoesNotContain("warning", outcome.Error, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void Estimated_propensities_serve_groups_in_one_stage_as_in_two()
    {
        JsonElement expected = trial.Compare(SmartFiles.Model.Replace("0.5", "'~ age'"), "--json").Json;

        string model = Start.Replace("0.5", "'~ age'") + Terms + Feasible + "propensity = '~ age + responded'";

        AssertSameEstimates(expected, trial.Compare(model, "--json").Json);
    }

    [Fact]
    public void Separate_columns_and_one_column_coded_alike_give_the_same_eight()
    {
        JsonElement expected = trial.Compare(SmartFiles.Model, "--json").Json;
        trial.Set("keep", row => row["responded"] == "1" ? row["second"] : "");
        trial.Set("rescue", row => row["responded"] == "0" ? row["second"] : "");
        string[] parts = SmartFiles.Model.Split("\"second\"");
        JsonElement separate = trial.Compare($"{parts[0]}'keep'{parts[1]}'rescue'{parts[2]}", "--json").Json;
        trial.Rows.ForEach(row => Assert.True(row.Remove("keep") && row.Remove("rescue")));
        trial.Set("second", row => row["second"] is "maintain" or "add" ? "-1" : "1");
        Outcome alike = trial.Compare(SmartFiles.Model, "--json");

        Assert.Equal(["drug maintain add", "drug maintain switch", "drug taper add"], Sequences(separate)[..3]);
        AssertSameEstimates(expected, separate);
        AssertSameEstimates(expected, alike.Json);
        Assert.Equal("", alike.Error);
        trial
            .Compare(Start + "propensity = 0.5")
            .Succeeded()
            .Said("warning: Stage 2 (second): Each regime gives all its patients the same");
    }

    [Fact]
    public void Groups_that_share_an_option_each_have_their_own_choice()
    {
        trial.Set("second", row => row["second"] == "add" ? "maintain" : row["second"]);

        JsonElement comparison = trial
            .Compare(Start + "feasible = { taper = 'responded == 1', switch = 'responded == 0' }\npropensity = '~ 1'", "--json")
            .Json;

        Assert.Equal([116, 120, 111, 115, 130, 130, 119, 119], Each(comparison, "regimes", "n"));
        Assert.Equal(
            "Give drug as first. If responded == 0, give maintain as second. If responded == 1, give taper as second.",
            Joined(comparison.At("regimes")[1].At("words"))
        );
    }

    [Theory]
    [InlineData("responded == 0", "drug add|drug switch|therapy add|therapy switch")]
    [InlineData("responded == 0 & first == 'drug'", "drug add|drug switch|therapy -")]
    public void Only_those_who_are_randomised_again_have_a_second_choice(string eligible, string sequences)
    {
        bool oneArm = eligible.Contains("first", StringComparison.Ordinal);
        trial.Set("second", row => row["responded"] == "1" || (oneArm && row["first"] == "therapy") ? "" : row["second"]);

        JsonElement comparison = trial.Compare(Start + $"eligible = \"{eligible}\"\npropensity = 0.5", "--json").Json;

        Assert.Equal(sequences.Split('|'), Sequences(comparison));
        Assert.Equal(
            trial.Rows.Count(row => row["first"] == "therapy" && row["second"] != "add"),
            Each(comparison, "regimes", "n")[^1]
        );
        Assert.Equal(sequences.Count(letter => letter == '|'), comparison.Number("omnibus", "aipw", "df"));
    }

    [Fact]
    public void A_design_that_the_data_contradict_is_refused_with_its_correction()
    {
        trial.Compare(Start + "propensity = '~ 1'").Failed(1, "restriction that the model lacks", "write feasible =");
        trial
            .Compare(SmartFiles.Model.Replace("responded == 0", "responded >= 0"))
            .Failed(1, "Stages 2 and 3 share the column 'second'", "eligible for both");
        trial.Set("second", row => row["responded"] == "1" ? "" : row["second"]);
        trial.Compare(Start + "propensity = 0.5").Failed(1, "restriction that the model lacks", "eligible = \"responded == 0\"");
    }

    [Fact]
    public void A_regime_whose_non_responders_nobody_stands_for_is_left_out_and_a_thin_one_is_doubted()
    {
        int kept = 0;
        trial.Rows.RemoveAll(row => (row["first"], row["second"]) is ("drug", "add"));
        trial.Rows.RemoveAll(row => (row["first"], row["second"]) is ("therapy", "add") && ++kept > 3);

        Outcome outcome = trial.Compare(Start + "eligible = 'responded == 0'\npropensity = 0.5", "--json");

        Assert.Equal(["drug switch", "therapy add", "therapy switch"], Sequences(outcome.Json));
        outcome.Said("no estimate for 'drug, add'", "may yet be the best", "Few patients followed 'therapy, add' (3 of the");
    }
}
