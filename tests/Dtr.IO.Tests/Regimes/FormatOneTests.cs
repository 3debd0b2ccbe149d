namespace Dtr.Tests;

/// <summary>
/// The files in format-1 stand for those that users have saved. Never change or regenerate them: a new format gets a new folder.
/// The expected advantages are from the same models fitted in R, with lm, glm, ns and poly.
/// </summary>
public class FormatOneTests
{
    private static readonly History Counts = History.Empty.With("S1", 300).With("S2", 400);

    [Theory]
    [InlineData("curves", 113.037599781)]
    [InlineData("logit", 2.87222878174)]
    [InlineData("nonlinear", 226.841390288)]
    [InlineData("q-function", 132.067384928)]
    [InlineData("trees", 296.532755507)]
    public void Each_kind_of_contrast_gives_the_advantage_that_it_gave_when_saved(string kind, double advantage) =>
        Advises(kind, Counts.With("A1", 1), "0", advantage);

    [Fact]
    public void The_covariance_gives_the_standard_error() =>
        Assert.Equal(15.4847447683, Advise("curves", Counts.With("A1", 1)).Advantage.Value.Estimate.StandardError.Value, 1e-6);

    [Fact]
    public void Several_options_are_minimised_among_the_feasible()
    {
        var patient = History.Empty.With("age", 40).With("site", "north");

        Advises("linear", patient.With("egfr", 80).With("first", "low").With("sbp", 160), "add", 5.17990335704);
        Assert.Equal("high", Advise("linear", patient.With("egfr", 80)).Option);
        Assert.NotEqual("high", Advise("linear", patient.With("egfr", 50)).Option);
    }

    [Fact]
    public void Eligibility_and_ranges_are_kept()
    {
        var patient = History.Empty.With("tx1", "switch").With("qids_entry", 20).With("slope1", 0);

        Advises("eligible", patient.With("qids_mid", 12), "switch", 0.672637214048);
        Assert.Equal(["qids_mid"], Advise("eligible", patient.With("qids_mid", 99)).OutsideRange);
        Assert.IsType<NoDecision>(Regimes.Recommend(Load("eligible"), patient.With("qids_mid", 4)));
    }

    [Fact]
    public void A_stage_that_nobody_faced_is_passed_over() => Advises("skipped", Counts, "0", 334.286376246);

    private static Regime Load(string kind) => RegimeFile.Parse(RegimeFileTests.Permanent(kind));

    private static Treat Advise(string kind, History history) => Assert.IsType<Treat>(Regimes.Recommend(Load(kind), history));

    private static void Advises(string kind, History history, string option, double advantage)
    {
        var treat = Advise(kind, history);

        Assert.Equal(option, treat.Option);
        Assert.Equal(advantage, treat.Advantage.Value.Estimate.Value, 1e-6 * advantage);
    }
}
