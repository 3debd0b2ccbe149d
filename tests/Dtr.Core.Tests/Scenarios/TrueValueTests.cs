using MathNet.Numerics.Statistics;

namespace Dtr.Core.Tests;

/// <summary>The optimal regime's value in scenarios with survival, doses and stated rules, against closed forms.</summary>
public class TrueValueTests
{
    private const int Fresh = 5_000;

    /// <summary>The drug lowers the hazard from 0.5 to 0.2.</summary>
    private const string Exponential = "X ~ uniform(-1, 1); A ~ bernoulli(0.5); life ~ exponential(ifelse(A, 0.2, 0.5)); ";

    private static readonly Stage Drug = new("A") { Contrast = "~ X" };

    [Theory]
    [InlineData("C ~ censoring(exponential(0.1)); died = life <= C; years = pmin(life, C)")]
    [InlineData("C ~ censoring(weibull(2, 6)); died = life <= C; years = died*life + (1 - died)*C")]
    [InlineData("entry ~ uniform(0, 4); C = censoring(7 - entry); died = life <= C; years = pmin(life, C)")]
    [InlineData("C ~ censoring(uniform(0, 20)); died = life <= pmin(C, 6); years = pmin(life, C, 6)")]
    [InlineData("lost ~ censoring(bernoulli(0.3)); died = ifelse(lost, 'alive', 'dead'); years = ifelse(lost, life/2, life)")]
    [InlineData("lost = censoring(X > 0.5); died = !lost; years = ifelse(lost, life/2, life)")]
    [InlineData("died = life <= 5; years = pmin(life, 5)")]
    public void The_restricted_mean_is_that_of_the_uncensored_time(string followUp) =>
        AssertValue((1 - Math.Exp(-0.2 * 5)) / 0.2, RestrictedMean(followUp));

    [Theory]
    [InlineData("C ~ exponential(0.1); died = life <= C; years = pmin(life, C)", "Mark each source")]
    [InlineData(
        "C ~ censoring(uniform(0, 20)); D ~ uniform(0, 50); died = life <= pmin(C, D); years = pmin(life, C, D)",
        "Mark each source"
    )]
    [InlineData("died ~ censoring(bernoulli(0.7)); years = life", "Mark each source")]
    [InlineData(
        "C ~ censoring(uniform(0, 9)); slow = life*(1 + C); died = slow <= C; years = pmin(slow, C)",
        "not be part of it"
    )]
    [InlineData("C ~ censoring(uniform(0, 9)); died = life <= C; years = (life + C - abs(life - C))/2", "not be part of it")]
    public void A_true_value_that_cannot_be_known_is_refused(string followUp, string reason) =>
        AssertRefused(reason, RestrictedMean(followUp));

    [Fact]
    public void Censoring_that_only_a_regime_meets_gives_no_value()
    {
        var cell = ScenarioCell.Create(RestrictedMean("died = !(A & X > 0.99); years = life"));

        Assert.Contains("censored", Assert.Throws<ProblemException>(() => cell.Outcomes(cell.Optimal, Fresh, 1, 1)).Message);
    }

    [Fact]
    public void A_treatment_that_only_the_censoring_is_made_from_gets_a_warning()
    {
        Scenario scenario = RestrictedMean(
            "own ~ exponential(0.3); C ~ censoring(uniform(0, 9 + A)); died = own <= C; years = pmin(own, C)"
        );

        Assert.Contains(ScenarioCell.Create(scenario).Notes, note => note.Message.Contains("not made from 'A'"));
    }

    [Theory]
    [InlineData("on == 1", null)]
    [InlineData(null, "false, not NA")]
    [InlineData("gap == 1", "false, not NA")]
    public void Only_the_stages_reached_count_towards_the_log_time(string eligible, string refusal)
    {
        const string Generate =
            "X ~ uniform(-1, 1); A ~ bernoulli(0.5); on ~ bernoulli(0.25); gap = ifelse(on, 1, NA); coin ~ bernoulli(0.5); B = ifelse(on, coin, NA); "
            + "lost ~ censoring(bernoulli(0.3)); died = !lost; t1 ~ lognormal(A, 0.5); t2 = ifelse(on, t1*(1 + B), NA)";
        Stage second = new("B") { Time = "t2", Eligible = new(eligible) };
        var model = new Model("", [Drug with { Time = "t1" }, second]) { Survival = new Survival("died") };
        var scenario = new Scenario(model, 100, Generate) { Optimal = ["1", "1"] };

        if (refusal is null)
        {
            AssertValue(1 + (0.25 * Math.Log(3)), scenario);
        }
        else
        {
            AssertRefused(refusal, scenario);
        }
    }

    /// <summary>The best dose 2 + 2X is held within 1 to 3, so half the patients miss it by a uniform distance up to 1.</summary>
    [Theory]
    [InlineData(Goal.Maximize, -1, "")]
    [InlineData(Goal.Minimize, 1, "")]
    [InlineData(Goal.Maximize, -1, "2 + 2*X")]
    public void The_optimal_dose_is_the_peak_held_within_the_range(Goal goal, int sign, string stated)
    {
        var model = new Model("Y", [Drug with { Dose = DoseRange.Between(1, 3) }]) { Goal = goal, Parameters = [new("s", sign)] };
        var scenario = new Scenario(model, 100, "X ~ uniform(-1, 1); A ~ categorical(1, 1, 1); Y = s*(A - 2 - 2*X)^2");

        AssertValue(
            sign / 6.0,
            stated == ""
                ? scenario with
                {
                    Truth =
                    [
                        ["-4*s", "-4*s", "s"],
                    ],
                }
                : scenario with
                {
                    Optimal = [stated],
                }
        );
    }

    [Fact]
    public void A_stated_rule_outranks_the_truth_and_may_read_what_the_model_does_not() =>
        AssertValue(
            0.25,
            Labelled("ifelse(Z > 0, 'drug', 'diet')") with
            {
                Truth =
                [
                    ["-1", "0"],
                ],
            }
        );

    [Theory]
    [InlineData("Z > 0", "which is not among the options 'diet' and 'drug'")]
    [InlineData("'drug'", "'drug', which is not feasible")]
    [InlineData("ifelse(Y > 0, 'drug', 'diet')", "which generate makes from 'A'")]
    [InlineData("W > 0", "optimal: There is no column 'W'")]
    public void A_stated_rule_that_cannot_be_followed_is_refused(string rule, string reason) =>
        AssertRefused(reason, Labelled(rule));

    private static Scenario Labelled(string rule) =>
        new(
            new Model("Y", [Drug with { Feasible = [new("drug", "Z > -0.5")] }]),
            100,
            "X ~ normal(0, 1); Z ~ uniform(-1, 1); A ~ categorical(diet = 1, drug = Z > -0.5); Y = Z*(A == 'drug')"
        )
        {
            Optimal = [rule],
        };

    private static Scenario RestrictedMean(string followUp) =>
        new(new Model("", [Drug]) { Survival = Survival.RestrictedMean("died", "years", 5) }, 100, Exponential + followUp)
        {
            Truth =
            [
                ["1", "0"],
            ],
        };

    private static void AssertValue(double expected, Scenario scenario)
    {
        var cell = ScenarioCell.Create(scenario);
        cell.RequireValues();

        double[] outcomes = cell.Outcomes(cell.Optimal, Fresh, seed: 1, replicate: 1);

        Assert.Equal(expected, outcomes.Average(), 4 * outcomes.StandardDeviation() / Math.Sqrt(Fresh));
    }

    private static void AssertRefused(string reason, Scenario scenario) =>
        Assert.Contains(reason, Assert.Throws<ProblemException>(() => ScenarioCell.Create(scenario).RequireValues()).Message);
}
