using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class ThinEvidenceTests : IDisposable
{
    private const string Cause = "only 3 patients received 'combined'";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("q")]
    [InlineData("a")]
    [InlineData("dwols")]
    public void A_thin_arm_is_named_with_its_count(string method)
    {
        Outcome fit = Fault.Fit("thin-arm", "--method", method).Succeeded();

        Assert.Matches($"{Cause}.*--small-sample", fit.Warnings()[0]);
    }

    [Fact]
    public void The_small_sample_correction_widens_its_error() =>
        Assert.Equal(
            0.87,
            Fault
                .Fit("thin-arm", "--method", "a", "--small-sample", "--json")
                .Said(Cause)
                .Json.Stage(1)
                .At("contrast")[2]
                .Number("se"),
            0.005
        );

    [Fact]
    public void A_resample_or_a_fold_that_fails_blames_the_thin_arm()
    {
        Outcome resampled = Fault.Fit("thin-arm", "--method", "a", "--ci", "bootstrap", "--resamples", "200").Succeeded();
        string[] two =
        [
            .. File.ReadAllLines(Fault.File("thin-arm"))
                .OrderBy(line => line.Contains("combined", StringComparison.Ordinal))
                .SkipLast(1),
        ];
        Outcome Fit(string[] lines, params string[] flags) =>
            Tool.Run([
                "fit",
                scratch.Write("data.csv", string.Join('\n', lines)),
                "--model",
                Fault.File("thin-arm", "model.toml"),
                "--json",
                .. flags,
            ]);

        Assert.Matches($"gave no estimate.*{Cause}", resampled.Error);
        Assert.Matches("fold.*only 2 patients received 'combined'", Fit(two, "--cross-fit").Error);
        Assert.Equal(
            JsonValueKind.Null,
            Fit(two).Said("There is no cross-fitted value").Json.At("value", "cross_fitted_aipw").ValueKind
        );
        Assert.Contains("only 1 patient received 'combined'", Fit(two[..^1]).Error);
        Assert.DoesNotContain("collinear", Fit(two, "--cross-fit").Error + Fit(two[..^1]).Error);
    }

    [Theory]
    [InlineData("~ site", "~ site", "patients with site = 'rare' received")]
    [InlineData("~ site", "~ 1", "only 4 patients had site = 'rare'")]
    public void A_rare_level_is_named(string main, string contrast, string cause)
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, 200)
            .Select(row => $"{(row < 4 ? "rare" : "usual")},{row % 2},{random.Next(100)}");
        string data = scratch.Write("data.csv", string.Join('\n', rows.Prepend("site,A,Y")));
        string model = scratch.Write(
            "model.toml",
            $"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '{main}'\ncontrast = '{contrast}'"
        );

        Tool.Run("fit", data, "--model", model).Succeeded().Said(cause);
    }

    [Theory]
    [InlineData("hiv-flexible-q", "q")]
    [InlineData("hiv-nonlinear", "a")]
    [InlineData("hiv", "dwols")]
    public void A_patient_with_few_like_them_on_an_option_is_flagged_for_any_kind_of_model(string model, string method)
    {
        string regime = scratch.PathOf("regime.json");
        Tool.Run("fit", Example.File("hiv.csv"), "--model", Example.File($"{model}.toml"), "--method", method, "--save", regime)
            .Succeeded();
        string patients = scratch.Write("new.csv", "id,S1\na,20\nb,450\n");

        Outcome advice = Tool.Run("recommend", regime, patients)
            .Succeeded()
            .Said("warning: For 1 patient, few or no similar patients");

        Assert.Equal(
            [true, false],
            CsvRows.Parse(advice.Output).Select(row => row["few_similar"].Contains('0', StringComparison.Ordinal))
        );
        Assert.Contains("few similar patients received 0", Tool.Run("recommend", regime, patients, "--table").Output);
    }

    [Fact]
    public void So_is_a_combination_of_usual_values_that_never_got_an_option()
    {
        Patient[] study = Patient.Simulate(
            patient => patient.Finish(patient.Treat("A", "0|1", 1, logOdds: 4 * (patient.Measure("x") + patient.Measure("z")))),
            1000,
            seed: 1
        );
        string model = scratch.Write(
            "model.toml",
            "outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = '~ x + z'\ncontrast = '~ x + z'"
        );
        Tool.Run("fit", scratch.Write("data.csv", Patient.Csv(study)), "--model", model, "--save", scratch.PathOf("regime.json"))
            .Succeeded();

        Outcome advice = Tool.Run(
            "recommend",
            scratch.PathOf("regime.json"),
            scratch.Write("new.csv", "x,z\n1,-1\n1,1\n-1,-1\n")
        );

        Assert.Equal(["", "0", "1"], CsvRows.Parse(advice.Output).Select(row => row["few_similar"]));
    }
}
