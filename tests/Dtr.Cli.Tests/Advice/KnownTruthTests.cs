namespace Dtr.Cli.Tests;

/// <summary>From a file and the defaults to the printed advice, which is then followed on fresh patients.</summary>
public sealed class KnownTruthTests : IDisposable
{
    private readonly Consultation study = new();

    public static TheoryData<string> Names => [.. Designs.All.Keys.Except(["dropout"])];

    public void Dispose() => study.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_printed_rule_is_nearly_the_best(string design)
    {
        Action<Patient> story = Designs.All[design];
        Outcome fit = study.InitAndFit(story, 800, seed: 1);

        study.RequireNearlyBest(story, fit);
        Assert.Empty(Consultation.Doubts(fit));
    }

    [Theory]
    [InlineData("hiv.csv")]
    [InlineData("three-arm.csv")]
    [InlineData("three-stage.csv")]
    [InlineData("clinics.csv")]
    public void A_clean_example_and_its_starter_draw_no_warning(string example)
    {
        using var folder = new Scratch();
        string model = folder.PathOf("model.toml");

        Assert.Empty(Tool.Run("init", Example.File(example), "--out", model).Succeeded().Warnings());
        Assert.All(Tool.Run("fit", Example.File(example), "--model", model).Succeeded().Warnings(), warning =>
            Assert.Contains("m-out-of-n", warning)
        );
    }

    [Fact]
    public void Dropout_that_misleads_is_named_and_the_remedy_works()
    {
        Action<Patient> story = Designs.All["dropout"];
        Outcome fit = study
            .InitAndFit(story, 4000, seed: 1)
            .Said("differ from the others in x2", "missing = \"ipw\"", "dropout = \"~ x2\"");
        double naive = study.Regret(story, fit).Lost;

        study.Model =
            study.Model.Replace("missing = \"drop\"", "missing = \"ipw\"", StringComparison.Ordinal) + "dropout = \"~ x2\"\n";
        (double lost, double atStake) = study.Regret(story, study.Fit());

        Assert.InRange(lost, -0.01, 0.06 * atStake);
        Assert.True(naive > 2 * lost, $"{naive} against {lost}");
    }

    [Fact]
    public void A_goal_that_no_name_shows_is_said_to_be_a_guess_and_can_be_given()
    {
        study.Init(Designs.All["one stage"], 300, seed: 1).Said("The goal is a guess", "--goal minimize");
        Outcome told = Tool.Run("init", study.Data, "--goal", "minimize").Succeeded();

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
                Consultation
                    .Doubts(study.InitAndFit(Designs.All[design], 300, seed: 100 + trial))
                    .Take(1)
                    .Select(doubt => $"{design}: {doubt}")
            );
        }

        Assert.True(warned.Count <= 10, string.Join('\n', warned));
    }
}
