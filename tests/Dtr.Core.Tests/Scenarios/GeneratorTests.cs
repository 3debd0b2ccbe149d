using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dtr.Core.Tests;

public class GeneratorTests
{
    private const int Draws = 20_000;

    /// <summary>The known answers published with Random123.</summary>
    [Theory]
    [InlineData(0x0000000000000000, new uint[] { 0, 0, 0, 0 }, new uint[] { 0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8 })]
    [InlineData(
        0xffffffffffffffff,
        new uint[] { 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff },
        new uint[] { 0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd }
    )]
    [InlineData(
        0x299f31d0a4093822,
        new uint[] { 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344 },
        new uint[] { 0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1 }
    )]
    public void Philox_gives_its_known_answers(ulong key, uint[] counter, uint[] answer) =>
        Assert.Equal(
            (answer[0], answer[1], answer[2], answer[3]),
            Philox.Scramble(key, counter[0], counter[1], counter[2], counter[3])
        );

    [Theory]
    [InlineData("normal(sd = 2, mean = 1)")]
    [InlineData("uniform(-1, 3)")]
    [InlineData("exponential(4)")]
    [InlineData("lognormal(1, 0.5)")]
    [InlineData("weibull(1.5, 4)")]
    [InlineData("weibull(scale = 4, shape = 1.5)")]
    public void Continuous_draws_pass_the_Kolmogorov_Smirnov_test(string distribution)
    {
        Func<double, double> cdf = distribution[0] switch
        {
            'n' => x => Normal.CDF(1, 2, x),
            'u' => x => ContinuousUniform.CDF(-1, 3, x),
            'e' => x => Exponential.CDF(4, x),
            'w' => x => 1 - Math.Exp(-Math.Pow(x / 4, 1.5)),
            _ => x => LogNormal.CDF(1, 0.5, x),
        };

        double[] draws = Generate($"X ~ {distribution}", Draws).Columns[0].Numbers;

        Assert.InRange(
            draws.Order().Select((x, rank) => Math.Abs(cdf(x) - ((rank + 0.5) / Draws))).Max(),
            0,
            1.95 / Math.Sqrt(Draws)
        );
        Assert.InRange(Correlation.Pearson(draws[1..], draws[..^1]), -0.03, 0.03);
    }

    [Theory]
    [InlineData("bernoulli(0.3)", "1", 0.3)]
    [InlineData("categorical(1, 0, 3)", "3", 0.75)]
    [InlineData("categorical(1, 0, 3)", "2", 0)]
    [InlineData("categorical(c(0.2, 0.3, 0.5))", "2", 0.3)]
    [InlineData("categorical(low = 0.2, 'very high' = 0.8)", "very high", 0.8)]
    [InlineData("categorical(c(-1, 1), c(0.4, 0.6))", "-1", 0.4)]
    public void Discrete_draws_have_their_chances(string distribution, string value, double probability)
    {
        Column column = Generate($"X ~ {distribution}", Draws).Columns[0];

        Assert.Equal(
            probability,
            Enumerable.Range(0, Draws).Count(row => column.TextAt(row) == value) / (double)Draws,
            4 * Math.Sqrt(probability * (1 - probability) / Draws)
        );
    }

    [Fact]
    public void A_patients_draws_do_not_depend_on_n_or_on_computed_variables() =>
        Assert.Equal(
            Generate("X ~ normal(0, 1); Z ~ uniform(0, 1)", 7).Find("Z").Numbers,
            Generate("X ~ normal(0, 1)\nW <- X +\n 1 # a comment\nZ ~ uniform(0,\n 1)", 50).Find("Z").Numbers[..7]
        );

    [Theory]
    [InlineData("X ~ normal(0, 1)\nX = 2", "already generated above")]
    [InlineData("X = Z + 1\nZ = 1", "no column 'Z'")]
    [InlineData("X ~ norml(0, 1)", "Did you mean 'normal'?")]
    [InlineData("X = normal(0, 1)", "takes ~")]
    [InlineData("X ~ normal(0, -1)", "negative standard deviation")]
    [InlineData("X ~ weibull(0, 1)", "shape or scale that is not positive")]
    [InlineData("X ~ weibull(scale = 2)", "shape")]
    [InlineData("X ~ censoring(exponential(1))", "is for a survival outcome")]
    [InlineData("X ~ bernoulli(1.2)", "probability outside 0 to 1")]
    [InlineData("X ~ normal(0, 1)\nZ = log(X) > 0", "Z = log(X) > 0 gave some patient")]
    [InlineData("X ~ categorical(a = 1, 2)", "a weight for each")]
    [InlineData("X ~ normal(0, 1) Z = 2", "operator is missing")]
    public void A_bad_generator_is_refused(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<ProblemException>(() => Generate(text, 20)).Message);

    [Fact]
    public void The_optimal_regime_leaves_no_regret_in_the_hiv_scenario()
    {
        var cell = ScenarioCell.Create(BuiltIn("hiv"));
        Regime estimated = ReplicateFit.Solve(ReplicateFit.Prepare(cell, 1, 1), new FitOptions(), default).ToRegime();

        double[] best = cell.Outcomes(cell.Optimal, Draws, 1, 1);
        double[] regrets = best.Minus(cell.Outcomes(estimated, Draws, 1, 1));

        Assert.Equal(1120, best.Average(), 4 * best.StandardDeviation() / Math.Sqrt(Draws));
        Assert.Equal(0, regrets.Min());
        Assert.InRange(regrets.Average(), 0.5, 8);
    }

    [Fact]
    public void Fresh_patients_do_not_drop_out_and_a_rule_may_read_what_is_listed_after_its_treatment()
    {
        Scenario scenario = new(
            OneStage(),
            100,
            "A ~ bernoulli(0.5); X ~ uniform(-1, 1); lost ~ bernoulli(expit(3*X)); Y = ifelse(lost, NA, A*X)"
        )
        {
            Truth =
            [
                ["0", "1"],
            ],
        };
        var cell = ScenarioCell.Create(scenario);

        Assert.Equal(0.25, cell.Outcomes(cell.Optimal, Draws, 1, 1).Average(), 0.01);
    }

    [Theory]
    [InlineData("Y = X*(A %in% 1)", 0.125)]
    [InlineData("gain = X*A; Y = ifelse(is.na(gain), 0, gain)", 0.125)]
    [InlineData("Z = ifelse(R, NA, 1); W = 2*Z; Y = ifelse(is.na(W), 1, X*A)", 0.625)]
    [InlineData("L = ifelse(X > 0, log(X), NA); Y = ifelse(R, 0, X*A) + ifelse(X > 0, 0*L, 0)", 0.125)]
    [InlineData("left ~ bernoulli(0.3); Y = ifelse(left, NA, ifelse(R, 0, X*A)); seen = !is.na(Y)", 0.125)]
    public void A_missing_value_that_is_part_of_the_story_stays_for_fresh_patients(string outcome, double value)
    {
        var cell = ScenarioCell.Create(Responders(outcome));

        Assert.Equal(value, cell.Outcomes(cell.Optimal, Draws, 1, 1).Average(), 0.015);
    }

    [Fact]
    public void Regimes_that_cannot_be_valued_are_refused_before_a_study()
    {
        Scenario lost = Responders("U ~ uniform(0, 1); Z = ifelse(U < 0.2, NA, U); Y = Z + is.na(Z)");
        Scenario respelt = new(
            OneStage().With(1, stage => stage with { Options = ["Diet", "Drug"] }),
            100,
            "X ~ normal(0, 1); A ~ categorical(diet = 1, drug = 1); Y ~ normal(A == 'drug', 1)"
        );

        Assert.All([lost, respelt], scenario =>
            Assert.Contains(
                "--value-patients 0",
                Assert.Throws<ProblemException>(ScenarioCell.Create(scenario).RequireValues).Message
            )
        );
    }

    [Fact]
    public void An_outcome_written_in_what_the_treatment_was_made_from_gets_a_warning() =>
        Assert.Contains(
            ScenarioCell
                .Create(new(OneStage(), 100, "X ~ normal(0, 1); B ~ bernoulli(0.5); A = 2*B - 1; Y ~ normal(B*X, 1)"))
                .Notes,
            note => note.Message.Contains("not made from 'A'")
        );

    [Fact]
    public void A_value_that_only_the_ineligible_draw_is_no_option()
    {
        Scenario scenario = Responders("Y ~ normal(X, 1)") with
        {
            Generate =
                "X ~ normal(0, 1); R ~ bernoulli(0.5); A ~ categorical(stay = R, add = 1 - R, swap = 1 - R); Y ~ normal(X, 1)",
        };

        Assert.Equal(["add", "swap"], ScenarioCell.Create(scenario).Model.Stages[0].Labels);
    }

    [Theory]
    [InlineData("A ~ bernoulli(0.5); X ~ normal(A, 1); Y ~ normal(X, 1)", "", "uses 'X', which generate makes from 'A'")]
    [InlineData(
        "X ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(X, 1)",
        "1",
        "It has 1 value, but the contrast has 2 coefficients"
    )]
    [InlineData("X ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(X, 1)", "1|X", "no column 'X'")]
    public void A_scenario_that_does_not_fit_its_model_is_refused(string generate, string truth, string reason)
    {
        Scenario scenario = new(OneStage(), 100, generate)
        {
            Truth =
            [
                [.. truth.Split('|', StringSplitOptions.RemoveEmptyEntries)],
            ],
        };

        Assert.Contains(reason, Assert.Throws<ProblemException>(() => ScenarioCell.Create(scenario)).Message);
    }

    private static Scenario Responders(string outcome) =>
        new(
            OneStage().With(1, stage => stage with { Eligible = "R == 0" }),
            100,
            "X ~ uniform(-1, 1); R ~ bernoulli(0.5); B ~ bernoulli(0.5); A = ifelse(R, NA, B); " + outcome
        )
        {
            Truth =
            [
                ["0", "1"],
            ],
        };
}
